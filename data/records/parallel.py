"""Sentences or terms with their translations: a table, two aligned files, TMX, XLIFF, PO, or a folder of such."""

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.archives import ZIP_MAGIC
from hanlex.data.formats.columns import has_fields
from hanlex.data.formats.fields import Fields, field_of, table_records
from hanlex.data.formats.file_lists import data_files, listed_files, short_name
from hanlex.data.formats.folders import is_folder
from hanlex.data.formats.json_rows import json_records, looks_like_json, stream_json_records
from hanlex.data.formats.json_shapes import numbered_records
from hanlex.data.formats.lines import sample_lines
from hanlex.data.formats.reading import ReadOptions, Source, Tables, all_items, read_whole, source_name
from hanlex.data.formats.recognition import recognise
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.source import read_blocks
from hanlex.data.records.pairs import read_pair_rows, tables_of_pairs
from hanlex.text.sentences import is_cut
from hanlex.text.unicode import main_script

Side = str | Sequence[str]  # a text, or its tokens
Link = tuple[int, int]

_ITEMS_AT_ONCE = 1000
_EXPECTED = '"source" and "target", each a text or a list of tokens; or the two with a tab or ||| between them'
_SEPARATOR, _LINK = re.compile(r"\t| \|\|\| "), re.compile(r"([0-9]{1,6})([-p?])([0-9]{1,6})")
_ATTACHED, _DETACHED = re.compile(r"\w[,.!?](?:\s|$)"), re.compile(r"\s[,.!?](?:\s|$)")


class Parallel(NamedTuple):
    source: Side
    target: Side
    domain: str = ""
    sure: tuple[Link, ...] = ()
    possible: tuple[Link, ...] = ()

    @property
    def item(self) -> dict[str, Side]:
        return {"source": self.source, "target": self.target}


def side_text(side: Side) -> str:
    return side if isinstance(side, str) else " ".join(side)


def parallel_of(item: object, place: str) -> Parallel:
    """A text with no separator is a source with no target."""
    if isinstance(item, str):
        source, target, *_ = *_SEPARATOR.split(item, 2), ""
        return Parallel(source, target)
    if isinstance(item, list | tuple) and len(item) == 2:
        item = {"source": item[0], "target": item[1]}
    fields = Fields(item, place, _EXPECTED)
    links = [_link(link, fields) for link in fields.values("links", "alignment")]
    sides: list[Side] = []
    for name in ("source", "target"):
        if field_of(fields.record, [name]) is None:
            raise fields.refusal(f"it has no {name}")
        is_list = isinstance(field_of(fields.record, [f"{name}_parts", name]), list | tuple)
        sides.append(fields.texts(f"{name}_parts", name) if is_list or links else fields.text(name))
    if any(first >= len(sides[0]) or second >= len(sides[1]) for first, second, _ in links):
        raise fields.refusal("a link names a token that is not there; they count from 0")
    sure, possible = (tuple(link[:2] for link in links if link[2] or not only) for only in (True, False))
    return Parallel(sides[0], sides[1], fields.text("domain"), sure, possible)


def _link(value: Any, fields: Fields) -> tuple[int, int, bool]:
    match = _LINK.fullmatch("-".join(map(str, value)) if isinstance(value, list | tuple) else str(value))
    if not match:
        raise fields.refusal(f"{str(value)[:20]!r} is no link such as 0-1")
    return int(match[1]), int(match[3]), match[2] == "-"


def parallels_of(items: Sequence[object]) -> list[Parallel]:
    return [parallel_of(item, f"item {number}") for number, item in enumerate(items, 1)]


def read_parallel(source: Source, options: ReadOptions) -> list[Parallel]:
    """A pair with no domain of its own has its file's name, if there are several files."""
    files, name = data_files(Path(str(source))) if is_folder(source) else listed_files(source), source_name(source)
    if _are_two_sides(files) and not is_folder(source):
        pairs = _from_two_files(files, options)
    else:
        pairs = [
            pair._replace(domain=pair.domain or short_name(path)) for path in files for pair in _read(path, options)
        ]
    pairs, skipped = pairs if files or is_folder(source) else _read(source, options), Skipped()
    for pair in pairs:
        if not _is_whole(pair) and (text := side_text(pair.source) + side_text(pair.target)).strip():
            skipped.add("only one side", text)
    skipped.report(name, "pair")
    if not any(map(_is_whole, pairs)):
        raise HanlexError(f"{name}: holds no pair of texts. Expected two columns, TMX, or two files as FIRST,SECOND.")
    return list(filter(_is_whole, pairs))


def read_linked(source: Source, options: ReadOptions) -> list[Parallel]:
    pairs = read_parallel(source, options)
    if not any(pair.possible for pair in pairs):
        raise HanlexError(f'{source_name(source)}: scoring needs a column "links", such as 0-0 1-2 2p1.')
    return pairs


def _is_json(content: Any) -> bool:
    return not isinstance(content, Tables) and looks_like_json(content)


def read_parallel_items(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """Every pair, in order, since links are matched to them by their place."""
    if is_folder(path) or (listed_files(path) and not _are_two_sides(listed_files(path))):
        yield from _as_items(read_parallel(path, options))
    elif files := listed_files(path):
        yield from _as_items(_from_two_files(files, options))
    elif (content := _load(path, options)) and _is_json(content):
        batches = stream_json_records(list(map(str, content)), iter(()), source_name(path))
        yield [record for batch in batches for _, record in batch]
    elif any(content):
        yield from _as_items(_from_content(content, source_name(path), options))
    else:
        yield list(content)


def _as_items(pairs: Sequence[Parallel]) -> Iterator[list[Any]]:
    for first in range(0, len(pairs) or 1, _ITEMS_AT_ONCE):
        yield [pair.item for pair in pairs[first : first + _ITEMS_AT_ONCE]]


def _is_whole(pair: Parallel) -> bool:
    return bool(side_text(pair.source).strip() and side_text(pair.target).strip())


def _load(source: Source, options: ReadOptions) -> Any:
    if isinstance(source, str | os.PathLike):
        return read_whole(source, options.encoding, ["pairs"], options)
    return [record for _, record in numbered_records(source)]


def _holds_pairs(path: Path) -> bool:
    """Else it is one side of them."""
    head = next(read_blocks(path), b"")
    if head.startswith(ZIP_MAGIC) or recognise(head, ["pairs"]):
        return True
    lines = list(filter(str.strip, sample_lines(head)))
    is_table = looks_like_json(lines) or ".csv" in path.suffixes
    return is_table or 2 * sum(bool(_SEPARATOR.search(line.strip())) for line in lines) > len(lines)


def _are_two_sides(files: Sequence[Path]) -> bool:
    return len(files) == 2 and not any(map(_holds_pairs, files))


def _read(source: Source, options: ReadOptions) -> list[Parallel]:
    return _from_content(_load(source, options), source_name(source), options)


def _from_content(content: Any, name: str, options: ReadOptions) -> list[Parallel]:
    is_text = not isinstance(content, Tables) and all(isinstance(line, str) for line in content)
    records = list(json_records(content, name) if is_text and looks_like_json(content) else enumerate(content, 1))
    is_named = bool(records) and isinstance(records[0][1], Mapping) and field_of(records[0][1], ["source"]) is not None
    is_bare = is_text and 2 * sum(" ||| " in line for line in content[:100]) > len(content[:100])
    if (is_text or isinstance(content, Tables)) and not (is_named or is_bare):
        tables = tables_of_pairs(content, name, options)
        if has_fields(tables[:1], {"source": ["source"], "target": ["target"]}) and not options.columns:
            records = table_records(tables[0], ["source"])
        else:
            records = [(row.line, row.cells) for row in read_pair_rows(tables, options)]
    return _with_tokens([parallel_of(record, f"{name}, line {line}") for line, record in records])


def _from_two_files(files: Sequence[os.PathLike[str]], options: ReadOptions) -> list[Parallel]:
    sides = [all_items(path, options.encoding) for path in files]
    if len(sides) != 2 or len(sides[0]) != len(sides[1]):
        sizes = " and ".join(f"{path} has {len(lines):,} lines" for path, lines in zip(files, sides, strict=True))
        raise HanlexError(f"{sizes}. Give two files whose lines translate each other, or a folder of tables.")
    return _with_tokens(list(map(Parallel, *sides)))


def _with_tokens(pairs: list[Parallel]) -> list[Parallel]:
    """A side that is cut into tokens already keeps them."""
    for name in ("source", "target"):
        texts = [side for pair in pairs[:1000] if isinstance(side := getattr(pair, name), str)]
        if main_script(texts) in ("HAN", "HIRAGANA", "KATAKANA"):
            is_tokenized = 2 * sum(map(is_cut, texts)) > len(texts)
        else:
            is_tokenized = sum(len(_DETACHED.findall(text)) - 4 * len(_ATTACHED.findall(text)) for text in texts) > 0
        if is_tokenized:
            for row, pair in enumerate(pairs):  # in place, and with one string for each word, to save memory
                tokens: Any = [*map(sys.intern, side_text(getattr(pair, name)).split())]
                pairs[row] = pair._replace(**{name: tokens})
    return pairs


def describe_parallel(pairs: Sequence[Parallel]) -> dict[str, object]:
    return {
        "tokenized": [name for name, side in pairs[0].item.items() if not isinstance(side, str)],
        "links": sum(len(pair.possible) for pair in pairs),
        "domains": len({pair.domain for pair in pairs}),
        "first_pair": " → ".join(side_text(side)[:60] for side in pairs[0][:2]),
    }
