"""The phrases of a corpus that may be terms, with their counts."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.text.index_terms import stop_words
from hanlex.text.unicode import comparable

LONGEST = 5  # words

_NOUN_PHRASE = re.compile("Q?[AN]*NQ?(?:N+Q?)?|[AN]*NG[AN]*N")
_LOOSE_PHRASE = re.compile("[NAVD]|[NAVMDQ][NAVMDGQ]*[NQ]|N[NAV]?[MV]")
_IN_BRACKETS = re.compile(r"\(\s*([^()]{2,80}?)\s*\)")


@dataclass
class Candidate:
    words: tuple[str, ...]  # in lower case
    lemmas: tuple[str, ...]
    example: str
    count: int = 0
    capitalised: int = 0  # within a sentence
    whole: int = 0  # as a noun phrase with no noun or adjective beside it
    bracketed: int = 0  # in brackets or before them
    documents: set[int] = field(default_factory=set)
    patterns: Counter[str] = field(default_factory=Counter)
    written: Counter[str] = field(default_factory=Counter)
    before: set[str] = field(default_factory=set)
    after: set[str] = field(default_factory=set)

    @property
    def base(self) -> str:
        """What it shares with its plural, and with its spellings that differ in spaces or hyphens."""
        return "".join(self.lemmas).replace("-", "").removesuffix("들")


def find_candidates(documents: Sequence[Sequence[Analysis]], loose: bool) -> dict[str, Candidate]:
    """Noun phrases; with `loose` also single words of other kinds, and phrases that the tagger may have misread."""
    found: dict[str, Candidate] = {}
    for number, sentences in enumerate(documents):
        for sentence in sentences:
            words, letters = ["", *map(str.lower, sentence.words), ""], _letters(sentence)
            for first, stop in _phrases(letters, loose):
                written = sentence.text[sentence.starts[first] : sentence.ends[stop - 1]]
                if len(key := comparable(written)) < 2:
                    continue
                if (one := found.get(key)) is None:
                    one = found[key] = Candidate(
                        tuple(words[first + 1 : stop + 1]), tuple(sentence.lemmas[first:stop]), sentence.text
                    )
                one.count += 1
                one.capitalised += first > 0 and written[0].isupper()
                one.whole += letters[first - 1 : first] not in ("N", "A") and letters[stop : stop + 1] != "N"
                one.bracketed += "(" in (words[first], words[stop + 1])
                one.documents.add(number)
                one.patterns[letters[first:stop]] += 1
                one.written[written] += 1
                one.before.add(words[first])
                one.after.add(words[stop + 1])
    return found


def _letters(sentence: Analysis) -> str:
    """Here "of" is the only genitive, and a word that is no part of a term has no category."""
    stops = stop_words()
    return "".join(
        "G"
        if lemma == "of"
        else "_"
        if letter == "G"
        or lemma in stops
        or tag in ("NNB", "RP")
        or (
            letter in "AVDQ"
            and not lemma.isascii()
            and (len(lemma) < 2 or tag.isupper())
            and tag not in ("XSN", "XPN", "k")
        )
        else letter
        for lemma, letter, tag in zip(sentence.lemmas, sentence.categories, sentence.tags, strict=True)
    )


def _phrases(letters: str, loose: bool) -> Iterator[tuple[int, int]]:
    for run in re.finditer("[NAVMDGQ]+", letters):
        for first in range(*run.span()):
            for stop in range(first + 1, min(first + LONGEST, run.end()) + 1):
                if _fits(letters[first:stop], loose):
                    yield first, stop


@lru_cache(maxsize=2**15)
def _fits(pattern: str, loose: bool) -> bool:
    return bool(
        _NOUN_PHRASE.fullmatch(pattern) or (loose and len(pattern) < LONGEST and _LOOSE_PHRASE.fullmatch(pattern))
    )


def nesting(candidates: dict[str, Candidate]) -> dict[str, list[str]]:
    """For each, the longer ones that hold it."""
    by_words, found = {one.words: key for key, one in candidates.items()}, defaultdict(list)
    for key, one in candidates.items():
        size = len(one.words)
        for part in dict.fromkeys(
            one.words[first:stop] for first in range(size) for stop in range(first + 1, size + 1)
        ):
            if part in by_words and len(part) < size:
                found[by_words[part]].append(key)
    return found


def bracketed_pairs(sentences: Sequence[Analysis], candidates: dict[str, Candidate]) -> Iterator[tuple[str, str]]:
    """A(B) as written, for each candidate A that ends at the bracket, the longest first."""
    for sentence in sentences:
        for match in _IN_BRACKETS.finditer(sentence.text):
            starts = [start for start in sentence.starts if start < match.start()][-LONGEST:]
            befores = (sentence.text[start : match.start()].strip() for start in starts)
            yield from ((one, match[1]) for one in befores if comparable(one) in candidates)


def is_abbreviation(short: str, long: str) -> bool:
    """At least half of its capitals, and two, come in order among the other's initials, starting with the first."""
    capitals = [letter.lower() for letter in short if letter.isupper()]
    initials = [word[0] for word in re.findall(r"\w+", long.lower())]
    if " " in short or len(capitals) < 2 or initials[:1] != capitals[:1]:
        return False
    matched = 0
    for letter in capitals:
        if letter in initials:
            matched, initials = matched + 1, initials[initials.index(letter) + 1 :]
    return matched >= max(len(capitals) / 2, 2)
