"""The Sejong corpus, KLUE's dependencies and the corpora of Modu, as they are shipped."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, islice
from typing import Any

from hanlex.data.formats.rows import Skipped
from hanlex.text.morphemes import morpheme_sentence
from hanlex.text.sentences import Sentence

Word = tuple[str, Sequence[str], Sequence[str]]  # as written, and its morphemes' forms and tags

_TAG = r"[A-Za-z]{1,5}"
_WORD_LINE = re.compile(rf"(?:[\w-]+\t)?([^\t]+)\t(\S+/{_TAG}(?: ?\+ ?\S+/{_TAG})*)\s*")
_MORPHEME = re.compile(rf"(\S+?)(?:__\d+)?/({_TAG})(?: ?\+ ?|$)")  # __02 tells homographs apart
_JOINED = re.compile(rf"/{_TAG}\+\S+/{_TAG}")
_OUTER_TAGS = re.compile(r"^\s*<(?:/?[A-Za-z][\w.]*(?: [^<>\t]*)?)>(?![^\t]*\t)|</[A-Za-z][\w.]*>\s*$")
_SAMPLE_LINES = 200


def without_tei(batches: Iterable[list[str]]) -> Iterator[list[str]]:
    """A Sejong file's header and tags become blank lines, which end a sentence."""
    is_header = False
    for lines in batches:
        kept = []
        for line in lines:
            is_header |= "<teiHeader" in line or line.startswith("<!DOCTYPE")
            kept.append("" if is_header else _OUTER_TAGS.sub("", line))
            is_header &= "</teiHeader>" not in line
        yield kept


def looks_like_sejong(lines: Sequence[str]) -> bool:
    """A word and its analysis on each line, or a sentence of analyses such as 학교/NNG+에/JKB."""
    filled = list(islice(filter(str.strip, lines), _SAMPLE_LINES))
    if 2 * sum(bool(_WORD_LINE.fullmatch(line)) and not line.isascii() for line in filled) > len(filled):
        return not any(re.search(rf"/{_TAG}\t", line) for line in filled)
    tokens = [token for line in filled for token in line.split()]
    is_tagged = sum(bool(re.fullmatch(rf".+/{_TAG}", token)) for token in tokens) > 0.9 * len(tokens)
    return is_tagged and any(map(_JOINED.search, tokens))


def sejong_sentences(lines: Iterable[str], skipped: Skipped, first_line: int = 1) -> Iterator[tuple[int, Sentence]]:
    """Each with its line. The corpus marks paragraphs, in which a word with final punctuation ends a sentence."""
    for is_filled, numbered in groupby(enumerate(lines, first_line), lambda pair: bool(pair[1].strip())):
        held: list[tuple[int, str]] = []
        for number, line in numbered if is_filled else ():
            held.append((number, line))
            if "\t" not in line or line.rstrip().endswith("/SF"):
                yield from _sentence(held, skipped)
                held = []
        yield from _sentence(held, skipped)


def _sentence(numbered: list[tuple[int, str]], skipped: Skipped) -> Iterator[tuple[int, Sentence]]:
    words: list[Word] = []
    for number, line in numbered:
        match = _WORD_LINE.fullmatch(line)
        for written, analysis in [match.groups()] if match else [("", token) for token in line.split()]:
            if _MORPHEME.sub("", analysis):
                skipped.add("a word that is not form/TAG + form/TAG", line, number)
                return
            forms, tags = zip(*_MORPHEME.findall(analysis), strict=True)
            words.append((written.strip() or "".join(forms), forms, tags))
    if words:
        yield numbered[0][0], morpheme_sentence(words)


def klue_as_conllu(batches: Iterable[list[str]]) -> Iterator[list[str]]:
    return (list(map(_klue_line, lines)) for lines in batches)


def _klue_line(line: str) -> str:
    if line.startswith("##"):
        _, tab, text = line.partition("\t")
        return f"# text = {text}" if tab and "\t" not in text else "#"
    if len(cells := line.split("\t")) != 6:
        return line
    number, form, lemma, tag, head, relation = cells
    return "\t".join([number, form, "+".join(lemma.split()), "_", tag, "_", head, relation, "_", "_"])


def modu_words(record: Mapping[str, Any]) -> list[Word]:
    """Empty where the sentence has no morphemes."""
    written = {word["id"]: word["form"] for word in record.get("word") or ()}
    words: list[Word] = []
    for number, group in groupby(record.get("morpheme") or record.get("MP") or (), lambda one: one["word_id"]):
        forms, tags = zip(*((morpheme["form"], morpheme["label"]) for morpheme in group), strict=True)
        words.append((written.get(number) or record["form"].split()[number - 1], forms, tags))
    return words
