"""From the text of a query to weighted terms and required phrases."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from operator import not_
from statistics import fmean
from typing import NamedTuple

from hanlex.data.records.synonyms import SynonymRule
from hanlex.models.indexing.korean_queries import korean_shares
from hanlex.models.indexing.term_cutter import TermCutter
from hanlex.text.search_terms import CAPITALISED_NAMES, NAMED, STOP, Term, is_character, plain_marks

_QUOTED = re.compile(r'(?<![A-Za-z0-9])"([^"]+)"')
_OPENING = re.compile(rf"""(?:^|[.!?:]\s)[\s"(]*(?:{"|".join(sorted(CAPITALISED_NAMES))})\b""")
_CAPITALISED = re.compile(rf"(?:{'|'.join(sorted(CAPITALISED_NAMES))})\b")  # quicker to look for
_MAY_BE_NAMES = frozenset(STOP + word for word in ("a", "can", "it", "may", "more", "who", "will"))
_GUESSED_NAME = 0.3  # the share of WHO in a query that has who
_KEYWORDS = 3  # a query of more words that is all in capitals is only shouted
_PROSE_WORDS = 8
_WORD_OR_TWO_HAN = re.compile(r"[\u4e00-\u9fff]{1,2}|[^\W\u4e00-\u9fff]+")
_HANGUL = re.compile("[가-힣]")


class Choice(NamedTuple):
    """One idea of the query, which any of several wordings gives."""

    wordings: Sequence[Sequence[str]]
    weight: float  # in terms


class Query(NamedTuple):
    shares: dict[str, float]  # by term
    choices: Sequence[Choice] = ()
    phrases: Sequence[Sequence[str]] = ()

    @property
    def has_only_stop_words(self) -> bool:
        return next(reversed(self.shares), "").startswith(STOP)


class QueryParser:
    def __init__(self, cutter: TermCutter, synonyms: Sequence[SynonymRule], unspaced_stops: Sequence[str]) -> None:
        self.cutter = cutter
        self._synonyms: dict[tuple[str, ...], dict[tuple[str, ...], None]] = {}
        words = list({word: None for rule in synonyms for side in rule for word in side})
        terms = dict(zip(words, cutter(words), strict=True))
        for sources, targets in synonyms:
            wordings = dict.fromkeys(tuple(_shares([term.text for term in terms[word]])) for word in targets)
            for source in sources:
                self._synonyms.setdefault(tuple(term.text for term in _in_order(terms[source])), {}).update(wordings)
        self._longest = max(map(len, self._synonyms), default=0)
        # These have no terms of their own to drop. A Korean one must be a whole word.
        stops = (
            rf"\b{re.escape(word)}\b" if _HANGUL.match(word) else re.escape(word)
            for word in sorted(unspaced_stops, key=len, reverse=True)
        )
        self._unspaced_stops = re.compile("|".join(stops)) if unspaced_stops else None

    def __call__(self, texts: Sequence[str]) -> list[Query]:
        texts = [plain_marks(text if text.isascii() else unicodedata.normalize("NFC", text)) for text in texts]
        plain = list(map(self._without_noise, texts))
        needs_places = [bool(self._synonyms or (not text.isascii() and _HANGUL.search(text))) for text in plain]
        placed = iter(self.cutter(list(compress(plain, needs_places))))
        names = iter(self.cutter.names(list(compress(plain, map(not_, needs_places)))))
        queries = [
            self._of_terms(text, next(placed)) if is_placed else Query(_shares(next(names)))
            for text, is_placed in zip(plain, needs_places, strict=True)
        ]
        return [
            query._replace(phrases=self._phrases(text)) if '"' in text else query
            for query, text in zip(queries, texts, strict=True)
        ]

    def _without_noise(self, text: str) -> str:
        """Capitals that mark no name, and the user's stop words in unspaced scripts."""
        words = len(text.split(None, _KEYWORDS))
        if words > _KEYWORDS and text.isupper():
            text = text.lower()
        elif (words > _KEYWORDS or text.startswith("A ")) and _CAPITALISED.search(text):
            text = _OPENING.sub(lambda opening: opening[0].lower(), text)
        if self._unspaced_stops and any(map(str.isalnum, rest := self._unspaced_stops.sub(" ", text))):
            return rest
        return text

    def _phrases(self, text: str) -> list[list[str]]:
        """In a sentence, quotes are punctuation."""
        outside = len(_WORD_OR_TWO_HAN.findall(_QUOTED.sub(" ", text)))
        if outside > _PROSE_WORDS or (outside > 2 and text.rstrip('" ').endswith((".", "?", "!", "。"))):
            return []
        return [[term.text for term in _in_order(terms)] for terms in self.cutter(_QUOTED.findall(text)) if terms]

    def _of_terms(self, text: str, terms: list[Term]) -> Query:
        quoted = [match.span() for match in _QUOTED.finditer(text)]
        choices = []
        for start, end, found in self._listed(text, _in_order(terms)) if self._synonyms else ():
            wordings = list(filter(None, found))
            if wordings and not any(first < start < last for first, last in quoted):
                choices.append(Choice(wordings, fmean(map(len, wordings))))
                terms = [term for term in terms if term.end <= start or term.start >= end]
        shares = _shares([term.text for term in terms], keeps_stop_words=not choices)
        if not self.cutter.analyze:
            for term, share in zip(terms, korean_shares(text, terms), strict=True):
                if share < 1 and term.text in shares:
                    shares[term.text] += share - 1
        return Query(shares, choices)

    def _listed(self, text: str, terms: Sequence[Term]) -> Iterator[tuple[int, int, Sequence[tuple[str, ...]]]]:
        """The longest first. A Korean one must open a word, which may go on with a particle."""
        names, first = [term.text for term in terms], 0
        while first < len(terms):
            start = terms[first].start
            is_inside = start > 0 and _HANGUL.match(text, start) and _HANGUL.match(text, start - 1)
            sizes = () if is_inside else range(min(self._longest, len(terms) - first), 0, -1)
            size = next((size for size in sizes if tuple(names[first : first + size]) in self._synonyms), 0)
            if size:
                yield start, terms[first + size - 1].end, list(self._synonyms[tuple(names[first : first + size])])
            first += size or 1


def is_pair(term: str) -> bool:
    return len(term) == 2 and is_character(term)


def _in_order(terms: Sequence[Term]) -> list[Term]:
    return sorted((term for term in terms if not term.is_extra), key=lambda term: term.start)


def _shares(names: list[str], keeps_stop_words: bool = True) -> dict[str, float]:
    """Stop words count only where there is nothing else."""
    shares: dict[str, float] = {}
    stops = []
    for name in names:
        if name[0] == STOP:
            stops.append(name)
        elif name in shares:
            shares[name] += 1
        else:
            shares[name] = 1
    is_alone = not shares and keeps_stop_words
    if len(stops) == 1 and stops[0] in _MAY_BE_NAMES and (stops[0] != names[0] or stops[0] != f"{STOP}a"):
        shares.setdefault(NAMED + stops[0][1:], _GUESSED_NAME)
    return shares | Counter(stops) if is_alone else shares
