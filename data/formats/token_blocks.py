"""The formats of annotated text, each read into the same blocks of columns."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Literal, NamedTuple

from hanlex.data.formats.delimited import read_delimited
from hanlex.data.formats.headers import find_header, plain_heading
from hanlex.data.formats.korean_corpora import looks_like_sejong, sejong_sentences
from hanlex.data.formats.rows import Row, Skipped
from hanlex.text.sentences import Sentence, is_position_tag

Format = Literal["conllu", "conll", "word/tag", "word_tag", "sejong", "words"]

CONLLU_COLUMNS = ("id", "form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc")
HEADINGS = {
    "word": ("word", "words", "form", "token", "tokens", "morpheme", "char", "character", "surface"),
    "pos": ("pos", "xpos", "postag", "upos"),
    "space": ("space", "spaceafter"),
    "label": ("label", "labels", "ner", "nertag", "entity", "chunk", "chunktag", "bio", "tag", "tags"),
}

_SAMPLE_LINES = 400
_CONLLU_TOKEN = re.compile(r"\d+([-.]\d+)?(\t[^\t]*){9}\t*")
_CONLLU_COMMENT = re.compile(r"#\s*(newdoc|newpar|[\w. ]+ =)")
_WORD_AND_TAG = re.compile(r".+/[^/]+")
_COMPOUND_BRACKETS = re.compile(r"(?<!\S)\[(?=[^\s/])|(?<=[A-Za-z\d])\]/?[a-z]+(?!\S)")  # [中国/ns 政府/n]nt
_UNDERSCORED = re.compile(r".+_(?:[A-Z][A-Z$\d-]*|[^\w\s]{1,2}|-[LR]RB-)")
_LINE_ID = re.compile(r"^\s*\d{8}-\d\d-\d{3}-\d{3}/m\s")  # of the People's Daily corpus
_SENTENCE_NUMBERS = ("sentence", "sentenceid", "sentid", "sentenceidx", "sentenceno", "sentencenumber")
_DOCUMENT_START = "-DOCSTART-"


class Block(NamedTuple):
    """A sentence."""

    line: int
    columns: Sequence[Sequence[str]]  # [columns, tokens]
    text: str | None = None
    opens_document: bool = False
    conllu: Sequence[str] = ()
    placed: Sentence | None = None  # where the tokens are morphemes that need not spell the text


def find_format(lines: Sequence[str]) -> Format:
    sample = [line for line in islice(lines, _SAMPLE_LINES) if not line.startswith("#")]
    filled = [line for line in sample if line.strip()]
    if not filled:
        return "conllu" if lines and _CONLLU_COMMENT.match(lines[0]) else "words"
    if 2 * sum(map(bool, map(_CONLLU_TOKEN.fullmatch, filled))) > len(filled):
        return "conllu"
    if looks_like_sejong(filled):
        return "sejong"
    tokens = [token for line in filled for token in line.split()]
    if len(tokens) > len(filled) and sum(map(bool, map(_UNDERSCORED.fullmatch, tokens))) > 0.9 * len(tokens):
        return "word_tag"
    if sum(map(bool, map(_WORD_AND_TAG.fullmatch, tokens))) > 0.9 * len(tokens):
        return "word/tag"
    rows = [cells for _, cells in cut_rows(sample, "") if any(cells)]
    width, agreeing = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
    if width < 2 or agreeing < 0.8 * len(rows) or len(rows) < 2:
        return "words"
    # Sentences of equal length have no column of tags, which would be in ASCII, or repeat, between blank lines.
    tags = [cells[-1] for cells in rows if len(cells) == width]
    sentences = sum(is_filled for is_filled, _ in groupby(bool(line.strip(" \t,;")) for line in sample))
    positions = sum(map(is_position_tag, tags))
    positions += tags.count("-") if positions else 0  # some corpora write that for O
    is_marked = positions > 0.9 * len(tags) or all(map(re.compile("[A-Z$+]+|[.,]").match, tags))
    return "conll" if is_marked or 1 < sentences <= 0.7 * len(rows) else "words"


def cut_rows(lines: Sequence[str], name: str, first_line: int = 1) -> list[Row]:
    """At tabs, or else at whichever of spaces, commas and semicolons cuts most lines alike."""
    sample = [line for line in islice(lines, _SAMPLE_LINES) if line.strip() and not line.startswith("#")]

    def agreeing(separator: str | None) -> int:
        widths = Counter(len(line.split(separator)) for line in sample)
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(("\t", None, ",", ";"), key=agreeing)
    if best == "\t" and not (all(line[0] == '"' for line in sample) or any('""' in line for line in lines)):
        return [Row(number, line.split("\t")) for number, line in enumerate(lines, first_line)]
    if best is None or agreeing(best) < 0.7 * len(sample):
        return [Row(number, line.split()) for number, line in enumerate(lines, first_line)]
    return [Row(line + first_line - 1, cells) for line, cells in read_delimited(list(lines), name).rows]


def split_header(rows: list[Row], skipped: Skipped) -> tuple[list[str], list[Row]]:
    header = find_header(rows, HEADINGS, lambda header: "word" in header.columns and len(header.columns) > 1)
    if header is None:
        return [], rows
    for above in rows[: header.position]:
        if any(above.cells):
            skipped.add("a place above the header", " ".join(above.cells), above.line)
    headings, rows = list(map(plain_heading, header.cells)), header.rows_below(rows)
    column = next((headings.index(name) for name in _SENTENCE_NUMBERS if name in headings), None)
    return headings, rows if column is None else list(_by_sentence_number(rows, column))


def _by_sentence_number(rows: list[Row], column: int) -> Iterator[Row]:
    """With an empty row wherever that column changes. It may be filled on a sentence's first row alone."""
    current = ""
    for row in rows:
        if (number := "".join(row.cells[column : column + 1]).strip()) not in ("", current):
            current = number
            yield Row(row.line, [])
        yield row


def column_blocks(rows: Iterable[Row], skipped: Skipped, width: int | None = None) -> Iterator[Block]:
    """A token a row, and an empty row after each sentence. `width` is that of the file's earlier parts."""
    groups: list[list[Row]] = [[]]
    for row in rows:
        cells = row.cells
        cells[:] = map(str.strip, cells)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            groups[-1].append(row)
        elif groups[-1]:
            groups.append([])
    widths = Counter(len(row.cells) for group in groups[:_SAMPLE_LINES] for row in group)
    width, opens_document = width or max(widths, key=widths.__getitem__, default=0), False
    for group in groups:
        # A token may be # too, so a comment is known by its width.
        while group and (group[0].cells[0] == _DOCUMENT_START or _is_comment(group[0], width)):
            opens_document |= bool(re.match(f"{_DOCUMENT_START}|# ?newdoc", " ".join(group.pop(0).cells)))
        if odd := next((row for row in group if len(row.cells) != width), None):
            skipped.add(f"a line that has not {width} columns", " ".join(odd.cells), odd.line)
        elif group:
            yield Block(group[0].line, list(zip(*(row.cells for row in group), strict=True)), None, opens_document)
            opens_document = False


def _is_comment(row: Row, width: int) -> bool:
    is_worded = re.match(r"#+ \S", row.cells[0])  # as KLUE's "## id<TAB>sentence"
    return row.cells[0].startswith("#") and bool(len(row.cells) != width or row.cells[2:3] == ["="] or is_worded)


def conllu_blocks(lines: Iterable[str], skipped: Skipped, first_line: int = 1) -> Iterator[Block]:
    """The syntactic words. Ranges and empty nodes are left out."""
    for is_filled, numbered in groupby(enumerate(lines, first_line), lambda pair: bool(pair[1].strip())):
        if not is_filled:
            continue
        numbers, group = zip(*numbered, strict=True)
        rows = [(number, line.split("\t")) for number, line in zip(numbers, group, strict=True) if line[0] != "#"]
        if odd := next((row for row in rows if len(row[1]) < len(CONLLU_COLUMNS) or not row[1][1].strip()), None):
            skipped.add("a line that is not CoNLL-U", " ".join(odd[1]), odd[0])
        elif words := [cells for _, cells in rows if cells[0].isdecimal()]:
            comments = group[: len(group) - len(rows)]
            text = next((line.partition("=")[2].strip() for line in comments if re.match(r"# ?text ?=", line)), None)
            opens_document = any(re.match("# ?newdoc", line) for line in comments)
            yield Block(numbers[0], list(zip(*words, strict=False)), text, opens_document, group)


def line_blocks(lines: Iterable[str], file_format: Format, skipped: Skipped, first_line: int = 1) -> Iterator[Block]:
    """A sentence a line, as words, as word/tag or as word_TAG. Or the morphemes of Sejong."""
    if file_format == "sejong":
        for number, sentence in sejong_sentences(lines, skipped, first_line):
            yield Block(number, [sentence.words, sentence.pos or ()], placed=sentence)
        return
    has_tags, separator = file_format != "words", "_" if file_format == "word_tag" else "/"
    for number, line in enumerate(lines, first_line):
        plain = _LINE_ID.sub("", line) if has_tags else line
        tokens = (_COMPOUND_BRACKETS.sub("", plain) if has_tags and "]" in line else plain).split()
        if tokens and not has_tags:
            yield Block(number, [tokens])
        elif tokens:
            words, _, tags = zip(*(token.rpartition(separator) for token in tokens), strict=True)
            if all(words) and all(tags):
                yield Block(number, [words, tags])
            else:
                skipped.add(f"a token that is not {file_format}", line, number)
