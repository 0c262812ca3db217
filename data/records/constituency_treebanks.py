"""Files of trees, and the sentences that a parser is asked about."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, tee
from pathlib import Path
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.brackets import Parsed, looks_like_brackets, parse_brackets, written
from hanlex.data.formats.file_lists import data_files, parts_of
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.reading import ReadOptions, Source, all_items, read_items, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.records.sentence_items import sentence_items
from hanlex.text.trees import brackets_of, cleaned, plain_label


def files_of_lines(source: Source, options: ReadOptions) -> list[tuple[str, list[str]]]:
    """Each with its name: a file, those of a folder, or strings in memory."""
    if not isinstance(source, str | os.PathLike):
        return [(source_name(source), [line for tree in source for line in str(tree).splitlines()])]
    paths: Sequence[PathLike] = data_files(Path(source)) if is_folder(source) else parts_of(source)
    return [(source_name(path), all_items(path, options.encoding)) for path in paths]


def read_treebank(source: Source, options: ReadOptions) -> list[Parsed]:
    return treebank_of(files_of_lines(source, options), source_name(source))


def treebank_of(files: Sequence[tuple[str, list[str]]], name: str) -> list[Parsed]:
    """Without empty elements."""
    kept = []
    for file_name, lines in files:
        skipped = Skipped()
        for parsed in parse_brackets(lines, file_name, skipped=skipped):
            if (tree := cleaned(parsed.tree)).children:
                kept.append(parsed._replace(tree=tree))
            else:
                skipped.add("no words", written(parsed.tree, parsed.notation))
        skipped.report(file_name, "tree")
    if not kept:
        raise HanlexError(f"{name}: holds no trees. Expected Penn or Sejong brackets.")
    return kept


def tagged_item(parsed: Parsed) -> dict[str, Any]:
    leaves = cleaned(parsed.tree).leaves()
    item = {"words": [leaf.word for leaf in leaves], "pos": [leaf.label for leaf in leaves]}
    spaces = [not leaf.glued for leaf in leaves[1:]]
    return item | {"space": [*spaces, False]} if parsed.notation == "sejong" else item


def read_parser_items(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """Raw lines, tagged sentences in any format, or the leaves of trees."""
    looked_at, batches = tee(read_items(path, options.encoding))
    has_trees = not options.format and looks_like_brackets(next(looked_at, []))
    del looked_at  # or it would keep every batch
    if has_trees:
        yield list(map(tagged_item, parse_brackets(list(chain.from_iterable(batches)), source_name(path))))
    else:
        yield from sentence_items(batches, source_name(path), options, "chunk")


def describe_treebank(trees: Sequence[Parsed]) -> dict[str, object]:
    labels = Counter(plain_label(bracket.label) for parsed in trees for bracket in brackets_of(parsed.tree))
    return {
        "notation": trees[0].notation,
        "words": sum(len(parsed.tree.leaves()) for parsed in trees),
        "phrases": labels.total(),
        "labels": ", ".join(f"{label} {count:,}" for label, count in labels.most_common(12)),
    }
