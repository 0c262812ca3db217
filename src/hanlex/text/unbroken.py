"""Numbers, versions, addresses, URLs, emoji and Latin words: the stretches of a text that a reader takes as one."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from hanlex.text.sentences import Sentence

Stretch = tuple[int, int, str]  # start, end, and a kind or a label

TITLES = "Mrs?|Ms|Dr|Prof|St|Mt|Gen|Sen|Rep|Gov|Rev|Capt|Lt|Col|Sgt|vs|cf|approx|Fig|Eq|Vol|pp"  # which end no sentence
ABBREVIATIONS = rf"(?:[A-Za-z]\.){{2,}}|Ph\.D\.|(?:{TITLES}|Jr|Sr|Inc|Corp|Co|Ltd|etc|Jan|Feb|Aug|Sept?|Oct|Nov|Dec)\."

_CAPITAL, _SMALL = "A-ZÀ-ÖØ-ÞＡ-Ｚ", "a-zß-öø-ɏａ-ｚ"
_LETTER, _DIGIT, _POINT = f"[{_CAPITAL}{_SMALL}]", "[0-9０-９]", "[.．]"
_PICTURE = "[\u2600-\u27bf\u2b50\u2b55\U0001f000-\U0001faff][\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]*"
# The first that matches counts. Repeats that may fail are bounded, so that matching takes linear time.
_KINDS = {
    "url": r"(?:(?:https?|ftp)://|www\.)(?:[.~:?@!$&*+,;%-]{0,9}[\w/=#]|\([\w%-]{1,99}\))+",
    "email": r"\w[\w.+-]{0,63}@\w+(?:[.-]\w+)+",
    "abbreviation": f"(?:{ABBREVIATIONS})(?![a-z])",
    "dotted name": r"[A-Za-z][\w-]{0,63}(?:\.[a-z][a-z0-9]{1,11})+\b(?:/[\w./-]*\w)?",
    "version": r"[vV]\d+(?:\.\d+)+|\d+(?:\.\d+){2,}(?::\d+)?",
    "code": r"[A-Za-z]{1,20}-\d+(?:\.\d+)?[A-Za-z]?(?![A-Za-z])",
    "letters and digits": r"[A-Za-z]{1,20}\d[A-Za-z\d]*(?:\.\d+)*",
    "language name": r"[A-Z](?:\+\+|#)",
    "date or phone": r"\d{4}[-/]\d\d?[-/]\d\d?(?!\d)|\d{2,4}-\d{3,4}-\d{4}",
    "time": r"\d\d?(?::\d\d){1,2}(?!\d)",
    "grouped number": r"\d{1,3}(?:,\d{3})+(?:\.\d+)?(?!\d)",
    "decimal": f"{_DIGIT}+{_POINT}{_DIGIT}+",
    "digits": f"{_DIGIT}+",
    "inner capital": f"[{_CAPITAL}]{{0,9}}[{_SMALL}]{{1,30}}[{_CAPITAL}]{_LETTER}*",
    "letters": f"{_LETTER}{{1,9}}?(?=n['’]t)|{_LETTER}+",
    "repeated stops": r"[!?]{2,}|\.{2,}",
    "emoji": f"[\U0001f1e6-\U0001f1ff]{{2}}|{_PICTURE}(?:\u200d{_PICTURE})*",
}
KINDS = tuple(_KINDS)
STANDING_ALONE = frozenset(["url", "email", "version", "code", "emoji"])  # the others may be part of a word: 1998年

_NAMED = {f"kind{number}": kind for number, kind in enumerate(KINDS)}
_ANY_KIND = re.compile("|".join(f"(?P<{name}>{_KINDS[kind]})" for name, kind in _NAMED.items()), re.ASCII)
_EMOJI = re.compile(_KINDS["emoji"])
_RUN = re.compile("[!-~À-ɏ’．０-９Ａ-Ｚａ-ｚ\u200d\ufe0f\u2600-\u27bf\u2b50\u2b55\U0001f000-\U000e007f]+")
_MORE_THAN_LETTERS = re.compile("[A-Za-z0-9][.,:/@+#-][A-Za-z0-9/+]|[A-Za-z][0-9#]|[\U0001f1e6-\U0001faff\u200d]")
_LONGEST_CACHED = 100
_FEWEST_CUTS, _CUT_SHARE = 2, 1 / 3


def is_emoji(word: str) -> bool:
    return not word.isascii() and bool(_EMOJI.fullmatch(word))


def stretches_in(text: str) -> Iterator[Stretch]:
    for run in _RUN.finditer(text):
        shift = run.start()
        find = _in_run if len(run[0]) <= _LONGEST_CACHED else _in_run.__wrapped__
        for start, end, kind in find(run[0]):
            yield shift + start, shift + end, kind


@lru_cache(maxsize=2**16)
def _in_run(run: str) -> list[Stretch]:
    found = ((*match.span(), _NAMED[str(match.lastgroup)]) for match in _ANY_KIND.finditer(run))
    return [(start, end, kind) for start, end, kind in found if end - start > 1 or kind == "emoji"]


class Unbroken(NamedTuple):
    """The kinds of stretch that a model keeps whole, and the strings of those kinds that its training data cut."""

    kinds: frozenset[str] = frozenset()
    exceptions: frozenset[str] = frozenset()

    @classmethod
    def learn(cls, cut_texts: Iterable[tuple[str, Sequence[int]]]) -> "Unbroken":
        """From texts, each with the places where it is cut, in order."""
        seen, cut = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
        for text, cuts in cut_texts:
            for start, end, kind in stretches_in(text):
                key = kind, text[start:end].lower()
                seen[key] += 1
                cut[key] += bisect_right(cuts, start) < bisect_left(cuts, end)
        totals = {kind: [0, 0] for kind in KINDS}
        for (kind, string), count in seen.items():
            totals[kind][0] += cut[kind, string]
            totals[kind][1] += count
        kinds = {kind for kind, (cuts, count) in totals.items() if cuts < max(_FEWEST_CUTS, _CUT_SHARE * count)}
        exceptions = (key[1] for key, count in seen.items() if key[0] in kinds and 2 * cut[key] > count)
        return cls(frozenset(kinds), frozenset(exceptions))

    def find(self, text: str) -> list[Stretch]:
        return [
            (start, end, kind)
            for start, end, kind in stretches_in(text)
            if kind in self.kinds and not (self.exceptions and text[start:end].lower() in self.exceptions)
        ]

    def may_be_cut_in(self, text: str) -> bool:
        """A quick test for an analyzer's words, since no analyzer cuts plain letters or digits without reason."""
        return bool(self.kinds and _MORE_THAN_LETTERS.search(text))

    def rejoined(self, sentence: Sentence) -> Sentence:
        """With one token for each stretch that its tokens cut."""
        broken = []
        for start, end, kind in self.find(sentence.text):
            first, stop = overlapping(sentence, start, end)
            if stop - first > 1 and kind != "letters":
                place = (start, end) if kind in STANDING_ALONE else (sentence.starts[first], sentence.ends[stop - 1])
                broken.append((*place, sentence.pos[first] if sentence.pos else ""))
        return with_tokens(sentence, broken)


EVERY_KIND = Unbroken(frozenset(KINDS))


def overlapping(sentence: Sentence, start: int, end: int) -> tuple[int, int]:
    """The first token that overlaps a stretch, and the one after the last."""
    return bisect_right(sentence.ends, start), bisect_left(sentence.starts, end)


def with_tokens(sentence: Sentence, stretches: Sequence[Stretch]) -> Sentence:
    """Each stretch becomes one token, tagged with its label or else as its longest token was. They come in order."""
    if not stretches:
        return sentence
    text = sentence.text
    old = list(
        zip(sentence.starts, sentence.ends, sentence.words, sentence.pos or [""] * len(sentence.words), strict=True)
    )
    tokens: list[tuple[int, int, str, str]] = []
    done = 0  # of the old tokens

    def add(start: int, end: int, tag: str) -> None:
        if word := text[start:end].strip():
            start = text.index(word, start)
            tokens.append((start, start + len(word), word, tag))

    followers = [start for start, _, _ in stretches[1:]] + [len(text)]
    reached = 0
    for (start, end, label), following in zip(stretches, followers, strict=True):
        start = max(start, reached)
        first, stop = overlapping(sentence, start, end)
        if first >= stop or start >= end:
            continue
        tokens += old[done:first]
        if first >= done:
            add(old[first][0], start, old[first][3])
        add(start, end, label or max(old[first:stop], key=lambda token: token[1] - token[0])[3])
        add(end, min(old[stop - 1][1], following), old[stop - 1][3])
        done, reached = stop, end
    starts, ends, words, pos = zip(*tokens, *old[done:], strict=True) if tokens or old else ((), (), (), ())
    return Sentence(text, words, starts, ends, pos if sentence.pos else None)
