"""The record of the span tasks: a text, its tokens, and what is marked in it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from operator import add
from typing import Any, NamedTuple, Protocol

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.results import Marking

OUTSIDE = "O"
WORD = "WORD"  # the label of a segmenter's spans

_LISTS, _MAPPINGS = (list, tuple), (dict, Mapping)
_GAPS = {True: " ", False: ""}
_UNSPACED = re.compile("[\u3001-\u30ff\u3400-\u9fff]")
_SPACED = re.compile("[\uac00-\ud7a3\u1100-\u11ff]|[A-Za-z]{2,} [a-z]+ [a-z]{2,} [a-z]")
_SPACE_BETWEEN_WORDS = re.compile(r"[^\s!-~]\s+[^\s!-~]")
_LONGEST_USUAL_WORD = 4  # characters
_POSITION_TAG = re.compile(r"([BIMELSU])(?:[-_](.+))?")
_SUFFIXED_TAG = re.compile(r"(.{2,})[-_]([BIMELSU])")
_PLAIN_POSITIONS = {"M": "I", "L": "E", "U": "S"}  # from BMES and BILOU to BIOES
_CANNOT_CONTINUE, _CLOSES = "BSO", "ES"  # positions that cannot continue a span, and those that close one


class Spans(NamedTuple):
    """In order, by code points of the text."""

    starts: Sequence[int]
    ends: Sequence[int]
    labels: Sequence[str]


class Sentence(NamedTuple):
    text: str
    words: Sequence[str]  # a morpheme's form may differ from the text at its place
    starts: Sequence[int]
    ends: Sequence[int]
    pos: Sequence[str] | None = None
    spans: Spans | None = None
    conllu: Sequence[str] = ()  # the lines that it was read from, if they are to be written out again


class Words(NamedTuple):
    """A text that is its words and white space. Offsets are left to be found on arrays, which is faster."""

    text: str
    words: Sequence[str]  # none is empty or has white space
    pos: Sequence[str] | None = None


Item = str | Words | Sentence


class HasText(Protocol):
    @property
    def text(self) -> str: ...


def sentence_of(
    words: Sequence[str], pos: Sequence[str] | None = None, spaces: Sequence[object] | None = None
) -> Sentence:
    """`spaces` says which words a space follows. Without it all do, except in Chinese and Japanese."""
    sizes = list(map(len, words))
    gaps = [usual_gap(words)] * len(words) if spaces is None else [" " if is_spaced else "" for is_spaced in spaces]
    starts = list(accumulate(map(add, sizes, map(len, gaps)), initial=0))[:-1]
    return Sentence("".join(map(add, words, [*gaps[:-1], ""])), words, starts, list(map(add, starts, sizes)), pos)


def usual_gap(words: Sequence[str]) -> str:
    """What stands between the words of a sentence whose spaces were not recorded."""
    sample = " ".join(words[:20])
    return "" if _UNSPACED.search(sample) and not _SPACED.search(sample) else " "


def with_offsets(item: Words | Sentence) -> Sentence:
    if isinstance(item, Sentence):
        return item
    starts = [0] * len(item.words)
    done = 0
    for index, word in enumerate(item.words):
        while item.text[done].isspace():
            done += 1
        starts[index] = done
        done = done + len(word)
    return Sentence(item.text, item.words, starts, list(map(add, starts, map(len, item.words))), item.pos)


def joined(words: Sequence[str], pos: Sequence[str] | None = None) -> Sentence:
    """With no spaces."""
    bounds = list(accumulate(map(len, words), initial=0))
    return Sentence("".join(words), words, bounds[:-1], bounds[1:], pos)


def found_in(text: str, words: Sequence[str], pos: Sequence[str] | None = None) -> Sentence | None:
    """None unless the text is these words with nothing but white space between them."""
    starts = []
    done = 0
    for word in words:
        start = text.find(word, done)
        if start < 0 or text[done:start].strip():
            return None
        starts.append(start)
        done = start + len(word)
    ends = list(map(add, starts, map(len, words)))
    return None if text[done:].strip() else Sentence(text, words, starts, ends, pos)


def as_item(item: object, place: str) -> Item:
    """What `predict` was given: a text, or `{"words", "pos", "space", "text"}`, of which the words are enough."""
    if isinstance(item, Item):
        return item
    fields: Any = {"words": item} if isinstance(item, _LISTS) else item
    if not isinstance(fields, _MAPPINGS):
        raise HanlexError(f'{place}: expected text or {{"words": [...]}}, but found {type(item).__name__}.')
    text = fields.get("text", fields.get("input"))
    words = fields.get("words", fields.get("tokens"))
    if not (isinstance(text, str) or (text is None and words is not None)):
        raise HanlexError(f'{place}: needs "text" as a string, or "words" as a list.')
    parsed = text or "" if words is None else _from_words(text, words, fields.get("pos"), fields.get("space"), place)
    if len(text_of(parsed)) > limits.ITEM_CHARACTERS:
        raise limits.item_too_long(place)
    return parsed


def _from_words(text: str | None, words: Any, pos: Any, spaces: Any, place: str) -> Words | Sentence:
    try:
        for column in (words, pos, spaces):
            if not (column is None or (isinstance(column, _LISTS) and len(column) == len(words))):
                raise TypeError
        glued = "".join(words)
        _ = "".join(pos or ())
        gaps = list(map(_GAPS.__getitem__, spaces)) if spaces else None
    except (TypeError, KeyError):
        raise HanlexError(
            f'{place}: "words" must be a list of strings. "pos" needs a string for each, and "space" true or false.'
        ) from None
    if text is None and all(words) and glued.split(None, 1) == [glued]:
        if gaps is None:
            return Words(" ".join(words) if usual_gap(words) else glued, words, pos)
        parts = gaps * 2
        parts[::2], parts[1::2] = words, gaps
        return Words("".join(parts[:-1]), words, pos)
    if not all(map(str.strip, words)):
        raise HanlexError(f'{place}: one of the "words" is empty. Leave it out.')
    if sentence := sentence_of(words, pos, spaces) if text is None else found_in(text, words, pos):
        return sentence
    raise HanlexError(f'{place}: the "words" do not make up the "text". Leave one of the two out.')


def as_items(items: Sequence[object]) -> list[Item]:
    return [item if isinstance(item, str) else as_item(item, f"item {number}") for number, item in enumerate(items, 1)]


def sentences_with(results: Sequence[Marking]) -> list[Sentence]:
    """With a segmenter's spans as their words."""
    sentences = []
    for result in results:
        starts = [span["start"] for span in result["spans"]]
        ends = [span["end"] for span in result["spans"]]
        sentences.append(Sentence(result["input"], [span["text"] for span in result["spans"]], starts, ends))
    return sentences


def text_of(item: str | HasText) -> str:
    return item if isinstance(item, str) else item.text


def is_position_tag(tag: str) -> bool:
    return tag == OUTSIDE or bool(_POSITION_TAG.fullmatch(tag) or _SUFFIXED_TAG.fullmatch(tag))


def tagged_ranges(tags: Sequence[str]) -> Iterator[tuple[int, int, str]]:
    """The first token, the one after the last, and the label of each span in BIO, BIOES, BILOU or IO tags.

    As in conlleval, a tag that cannot continue the span before it opens one.
    """
    first, open_label = 0, None
    for index, tag in enumerate(tags):
        position, label = _split_tag(tag)
        if open_label is not None and (position in _CANNOT_CONTINUE or label not in ("", open_label)):
            yield first, index, open_label
            open_label = None
        if open_label is None and position != OUTSIDE:
            first, open_label = index, label
        if open_label is not None and position in _CLOSES:
            yield first, index + 1, open_label
            open_label = None
    if open_label is not None:
        yield first, len(tags), open_label


@lru_cache(maxsize=4096)
def _split_tag(tag: str) -> tuple[str, str]:
    if match := _POSITION_TAG.fullmatch(tag):
        return _PLAIN_POSITIONS.get(match[1], match[1]), match[2] or ""
    if match := _SUFFIXED_TAG.fullmatch(tag):
        return _PLAIN_POSITIONS.get(match[2], match[2]), match[1]
    return (OUTSIDE, "") if tag in (OUTSIDE, "-") else ("I", tag)


def describe_sentences(sentences: Sequence[Sentence]) -> dict[str, object]:
    labels = Counter(label for sentence in sentences if sentence.spans for label in sentence.spans.labels)
    shown = ", ".join(f"{label} {count:,}" for label, count in labels.most_common(12))
    return {
        "tokens": sum(len(sentence.words) for sentence in sentences),
        "spans": labels.total(),
        "labels": shown + (f" and {len(labels) - 12:,} more" if len(labels) > 12 else ""),
        "has_pos": any(sentence.pos for sentence in sentences),
        "first_text": sentences[0].text[:60],
    }


def is_cut(text: str) -> bool:
    """Whether Chinese or Japanese text has spaces between its words already, and not only round numbers and Latin."""
    words = text.split()
    if len(words) <= 2 or len(text) >= 4 * len(words) or not _SPACE_BETWEEN_WORDS.search(text):
        return False
    sizes = [len(word) for word in words if not word.isascii()]
    return 2 * sum(size for size in sizes if size > _LONGEST_USUAL_WORD) < sum(sizes)
