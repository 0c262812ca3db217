"""The record of `analyze`: a sentence with all the columns of CoNLL-U, and its place in its paragraph."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.results import AnalyzedSentence, Document
from hanlex.data.formats.conllu_documents import feats_cell
from hanlex.data.formats.file_lists import of_each_file
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.token_blocks import Block, conllu_blocks, find_format
from hanlex.data.records.treebank_records import load_treebank
from hanlex.text.sentences import Sentence, found_in, sentence_of, usual_gap

NONE = "_"
PARAGRAPH_END = "\n"

_NEW_PARAGRAPH = re.compile(r"#\s*new(?:par|doc)\b")
_RANGE = re.compile(r"(\d{1,9})-(\d{1,9})")
_CLOSES, _OPENS = re.compile(r"[.,!?:;)\]}>”’」』%]+"), re.compile(r"[(\[{<“‘「『`]+")


class DependencyTree(NamedTuple):
    text: str
    words: Sequence[str]
    starts: Sequence[int]  # the words of a token that they do not spell, as in French du, all have its place
    ends: Sequence[int]
    lemmas: Sequence[str]
    upos: Sequence[str]
    xpos: Sequence[str]
    feats: Sequence[str]
    heads: Sequence[int]  # from 1, and 0 for the root
    relations: Sequence[str]
    multiwords: Sequence[tuple[int, int]] = ()  # each such token's first word, from 0, and the one after its last
    gap: str = PARAGRAPH_END  # between it and the next sentence

    def sentence(self) -> Sentence:
        return Sentence(self.text, self.words, self.starts, self.ends)


class Paragraph(NamedTuple):
    text: str
    trees: Sequence[DependencyTree]
    shifts: Sequence[int]  # where each starts in the text

    def sentence(self) -> Sentence:
        """All its words."""
        placed = list(zip(self.trees, self.shifts, strict=True))
        starts = [shift + start for tree, shift in placed for start in tree.starts]
        ends = [shift + end for tree, shift in placed for end in tree.ends]
        return Sentence(self.text, [word for tree in self.trees for word in tree.words], starts, ends)


def paragraphs_of(trees: Sequence[DependencyTree], longest: int = limits.ITEM_CHARACTERS // 2) -> Iterator[Paragraph]:
    """The raw text. A paragraph is closed once it has `longest` characters."""
    first = size = 0
    for number, tree in enumerate(trees, 1):
        size += len(tree.text)
        if tree.gap == PARAGRAPH_END or size >= longest or number == len(trees):
            parts = [one.text + one.gap for one in trees[first : number - 1]]
            yield Paragraph(
                "".join(parts) + tree.text, trees[first:number], list(accumulate(map(len, parts), initial=0))
            )
            first, size = number, 0


@of_each_file
def read_trees(source: Source, options: ReadOptions) -> list[DependencyTree]:
    """From CoNLL-U, as a file or as its lines."""
    name = source_name(source)
    if options.columns:
        raise HanlexError(f"{name}: every column of a treebank is read. Leave out --columns.")
    lines: Any = load_treebank(source, options)
    if lines and all(isinstance(line, DependencyTree) for line in lines):
        return lines
    if not (lines and all(isinstance(line, str) for line in lines) and find_format(lines) == "conllu"):
        raise HanlexError(f"{name}: expected a treebank in CoNLL-U, with ten columns and tabs between them.")
    skipped, trees = Skipped(), list[DependencyTree]()
    has_spacing = any("SpaceAfter=No" in line for line in lines)
    for block in conllu_blocks(lines, skipped):
        if trees and any(map(_NEW_PARAGRAPH.match, block.conllu)):
            trees[-1] = trees[-1]._replace(gap=PARAGRAPH_END)
        if fault := _fault(block):
            skipped.add(fault, " ".join(block.columns[1]), block.line)
        else:
            trees.append(_tree(block, has_spacing))
    skipped.report(name, "sentence")
    if not trees:
        raise HanlexError(f"{name}: has no sentence with a head for every word. For tags alone, use the task tag.")
    return trees


def _fault(block: Block) -> str | None:
    numbers, cells = block.columns[0], block.columns[6]
    if list(numbers) != list(map(str, range(1, len(numbers) + 1))):
        return "words that are not numbered from 1"
    if not all(cell.isdecimal() and int(cell[:9]) <= len(cells) for cell in cells):
        return "a head that is none of its words"
    ancestors = [0, *map(int, cells)]
    if ancestors.count(0) > 2:
        return "several roots"
    for _ in range(len(cells).bit_length()):
        ancestors = [ancestors[head] for head in ancestors]
    return "a cycle" if any(ancestors) else None


def _tree(block: Block, has_spacing: bool) -> DependencyTree:
    _, forms, lemmas, upos, xpos, feats, heads, relations, _, misc = (
        list(map(str.strip, column)) for column in block.columns[:10]
    )
    ranges = {
        int(match[1]) - 1: (int(match[2]), cells[1].strip(), cells[9])
        for cells in (line.split("\t") for line in block.conllu)
        if (match := _RANGE.fullmatch(cells[0])) and int(match[1]) < int(match[2]) <= len(forms)
    }
    bounds, tokens, spaces = [0], [], []
    while (first := bounds[-1]) < len(forms):
        stop, token, notes = ranges.get(first) or (first + 1, forms[first], misc[first])
        bounds.append(stop)
        tokens.append(token)
        spaces.append("SpaceAfter=No" not in notes)
    if not has_spacing:
        spaces = _usual_spaces(tokens)
    placed = found_in(block.text or "", tokens) or sentence_of(tokens, None, spaces)
    starts: list[int] = []
    ends: list[int] = []
    for (first, stop), token, start, end in zip(pairwise(bounds), tokens, placed.starts, placed.ends, strict=True):
        places = list(accumulate(map(len, forms[first:stop]), initial=start))
        is_spelt = "".join(forms[first:stop]) == token
        starts += places[:-1] if is_spelt else [start] * (stop - first)
        ends += places[1:] if is_spelt else [end] * (stop - first)
    multiwords = [(first, stop) for first, stop in pairwise(bounds) if stop - first > 1]
    gap = usual_gap(tokens) if spaces[-1] or tokens[-1][-1].isalnum() else ""
    lemmas, upos, xpos, feats = ([cell or NONE for cell in column] for column in (lemmas, upos, xpos, feats))
    numbers = list(map(int, heads))
    return DependencyTree(
        placed.text, forms, starts, ends, lemmas, upos, xpos, feats, numbers, relations, multiwords, gap
    )


def _usual_spaces(tokens: Sequence[str]) -> list[bool]:
    """For a treebank that does not record them: none inside punctuation, and in Chinese only between Latin words."""
    if not usual_gap(tokens):
        joints = [before[-1] + after[0] for before, after in pairwise(tokens)]
        return [joint.isascii() and joint.isalnum() for joint in joints] + [False]
    spaces, open_quotes = [True] * len(tokens), set[str]()
    for number, token in enumerate(tokens):
        is_quote = token in ("'", '"')
        if number and (token in open_quotes or _CLOSES.fullmatch(token)):
            spaces[number - 1] = False
        elif is_quote or _OPENS.fullmatch(token):
            spaces[number] = False
        open_quotes ^= {token} if is_quote else set()
    return [*spaces[:-1], True]


def trees_of(document: Document) -> list[DependencyTree]:
    """A result as records."""
    sentences = document["sentences"]
    gaps = [document["input"][before["end"] : after["start"]] for before, after in pairwise(sentences)]
    return [
        _tree_of(sentence, gap if gap in ("", " ") else PARAGRAPH_END)
        for sentence, gap in zip(sentences, [*gaps, PARAGRAPH_END], strict=False)
    ]


def _tree_of(sentence: AnalyzedSentence, gap: str) -> DependencyTree:
    words: Sequence[Any] = sentence["words"]
    lemmas, upos, xpos, relations = (
        [word[name] or NONE for word in words] for name in ("lemma", "upos", "xpos", "deprel")
    )
    starts, ends = ([word[name] - sentence["start"] for word in words] for name in ("start", "end"))
    feats, heads = [feats_cell(word["feats"]) for word in words], [word["head"] or 0 for word in words]
    multiwords = [(first - 1, last) for first, last in sentence.get("multiword_tokens", ())]
    forms = [word["text"] for word in words]
    return DependencyTree(
        sentence["text"], forms, starts, ends, lemmas, upos, xpos, feats, heads, relations, multiwords, gap
    )


def describe_trees(trees: Sequence[DependencyTree]) -> dict[str, object]:
    relations = Counter(relation for tree in trees for relation in tree.relations)
    columns = ("lemmas", "upos", "xpos", "feats")
    return {
        "words": relations.total(),
        "paragraphs": sum(1 for _ in paragraphs_of(trees)),
        "filled_columns": ", ".join(
            name for name in columns if any(set(getattr(tree, name)) - {NONE} for tree in trees)
        ),
        "relations": ", ".join(f"{relation} {count:,}" for relation, count in relations.most_common(8)),
        "first_text": trees[0].text[:60],
    }
