"""Sentences with the places where they can safely be split: marked with #, or read off trees."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.brackets import Parsed, looks_like_brackets
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.records.analysed_sentences import category
from hanlex.data.records.constituency_treebanks import files_of_lines, treebank_of
from hanlex.text.sentences import Item, Words
from hanlex.text.trees import Tree, sentence_under
from hanlex.text.word_categories import Category

_SPLIT_SIGN = re.compile(r"(?<![A-Za-z0-9])#\s*(?=[^\W\d])")


class Splittable(NamedTuple):
    item: Item
    points: tuple[int, ...]  # in characters
    words: int


def is_punctuation(leaf: Tree) -> bool:
    return bool(leaf.word) and not any(map(str.isalnum, leaf.word))


def is_conjunction(leaf: Tree) -> bool:
    return bool(leaf.word) and category(leaf.label) == Category.CONJUNCTION


def safe_points(root: Tree) -> Iterator[int]:
    """The leaves from which the rest of the sentence is one phrase whose sister before it is a phrase too.

    Punctuation is ignored. A conjunction goes with the phrase after it. A subordinate clause may follow any word.
    """
    node, start = root, 0
    while kept := [position for position, child in enumerate(node.children) if not is_punctuation(child)]:
        last = node.children[kept[-1]]
        before = kept[:-1]
        if last.word:
            return
        opening = before.pop() if before and is_conjunction(node.children[before[-1]]) else kept[-1]
        sizes = [len(child.leaves()) for child in node.children[: kept[-1]]]
        if before and (not node.children[before[-1]].word or last.label.startswith("SBAR")):
            yield start + sum(sizes[:opening])
        node, start = last, start + sum(sizes)


def read_splittable(source: Source, options: ReadOptions) -> list[Splittable]:
    name = source_name(source)
    files = files_of_lines(source, options)
    if files and looks_like_brackets(files[0][1]):
        return list(map(_of_tree, treebank_of(files, name)))
    sentences = [_of_line(line) for _, lines in files for line in lines if line.strip()]
    if not any(sentence.points for sentence in sentences):
        raise HanlexError(f"{name}: expected trees, or a sentence on each line with # before each word to split at.")
    return sentences


def _of_tree(parsed: Parsed) -> Splittable:
    leaves = parsed.tree.leaves()
    points = list(safe_points(parsed.tree))
    spaced = [position for position, leaf in enumerate(leaves) if not leaf.glued]
    if parsed.notation == "sejong":
        starts = [match.start() for match in re.finditer(r"\S+", parsed.text)]
        if len(spaced) == len(starts):
            offsets = tuple(start for position, start in zip(spaced, starts, strict=True) if position in points)
            return Splittable(parsed.text, offsets, len(starts))
    sentence = sentence_under(leaves)
    words = sum(not (is_punctuation(leaf) or leaf.glued) for leaf in leaves)
    return Splittable(
        Words(sentence.text, sentence.words), tuple(sentence.starts[position] for position in points), words
    )


def _of_line(line: str) -> Splittable:
    parts = _SPLIT_SIGN.split(line)
    points = tuple(len("".join(parts[:count])) for count in range(1, len(parts)))
    text = "".join(parts)
    return Splittable(text, points, len(text.split()) if " " in text.strip() else len(text) // 2)


def describe_splittable(sentences: Sequence[Splittable]) -> dict[str, object]:
    return {
        "words": sum(sentence.words for sentence in sentences),
        "points": sum(len(sentence.points) for sentence in sentences),
    }
