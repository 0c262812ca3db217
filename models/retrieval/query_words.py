"""A query's content words, each with its translations as terms of the documents."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.hanja_entries import HANGUL_RUN
from hanlex.data.records.pairs import read_pairs, reversed_pairs
from hanlex.models.analysis.kiwi import kiwi_morphemes
from hanlex.models.retrieval.sound_keys import english_keys, hangul_key
from hanlex.text.index_terms import folded, is_unspaced, word_terms, words_of
from hanlex.text.key_index import Integers
from hanlex.text.longest_match import longest_matches
from hanlex.text.unicode import main_script
from hanlex.text.vocabulary import Vocabulary

TermsOf = Callable[[Sequence[str]], list[list[str]]]

_CONTENT = frozenset({"NNG", "NNP", "XR"})
_AFFIXES = frozenset({"XPN", "XSN"})
_PREDICATES = frozenset({"VV", "VA"})
_ENDINGS = ("", "하다", "되다", "적")  # with which a dictionary may list a noun
_LONGEST_ENTRY = 12
_ASIDE = re.compile(r"\([^()]*\)|\[[^][]*\]")
_SOUNDS_ALIKE, _SOUND_MARGIN = 0.75, 0.05
_SHORT_SOUNDS_ALIKE = 0.88  # most words of two syllables are Sino-Korean, and resemble some English word by chance
_MOST_RELATIVES = 12


class Translation(NamedTuple):
    terms: Sequence[int]
    trust: float = 1.0


class Word(NamedTuple):
    text: str
    translations: list[Translation]


def read_dictionary(path: str, script: str | None) -> list[tuple[str, str]]:
    """From the side that is not in the documents' script. A definition is cut at commas and semicolons."""
    pairs = read_pairs(path, ReadOptions())
    scripts = [main_script(side) for side in ((pair.source for pair in pairs), (pair.targets[0] for pair in pairs))]
    if script not in scripts:
        raise HanlexError(
            f"{path}: neither column is in the documents' script, {str(script).lower()}. Give one that is."
        )
    pieces = [
        pair._replace(
            targets=tuple(piece for text in pair.targets for piece in re.split("[,;/]", _ASIDE.sub("", text)))
        )
        for pair in pairs
    ]
    return [
        (piece.source, target)
        for piece in (pieces if scripts[1] == script else reversed_pairs(pieces))
        for target in piece.targets
    ]


@dataclass(frozen=True)
class Dictionary:
    entries: dict[str, list[list[int]]] = field(default_factory=dict)  # only translations that the documents have
    sounds: list[str] = field(default_factory=list)  # of the documents' English words
    sound_terms: list[int] = field(default_factory=list)

    @classmethod
    def of(cls, pairs: Sequence[tuple[str, str]], terms_of: TermsOf, vocabulary: Vocabulary[str]) -> "Dictionary":
        entries: dict[str, list[list[int]]] = {}
        for (source, _), terms in zip(pairs, terms_of([target for _, target in pairs]), strict=True):
            translations = entries.setdefault("".join(word_terms([source])), [])
            ids = [vocabulary.index[term] for term in dict.fromkeys(terms) if term in vocabulary]
            if ids and len(ids) == len(set(terms)) and ids not in translations:
                translations.append(ids)
        entries.pop("", None)
        return cls(entries)

    def with_sounds(self, words: Sequence[str], terms_of: TermsOf, vocabulary: Vocabulary[str]) -> "Dictionary":
        english = [word for word in words if 2 < len(word) <= limits.WORD_SYMBOLS and word.isascii() and word.isalpha()]
        known = [
            (word, terms[0])
            for word, terms in zip(english, terms_of(english), strict=True)
            if terms and terms[0] in vocabulary
        ]
        keyed = sorted({(key, vocabulary.index[term]) for word, term in known for key in english_keys(word)})
        return replace(self, sounds=[key for key, _ in keyed], sound_terms=[term for _, term in keyed])

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @cached_property
    def terms(self) -> Integers:
        return np.unique(np.fromiter(chain.from_iterable(chain.from_iterable(self.entries.values())), dtype=np.int64))

    def translate(self, text: str, guess: bool) -> list[Word]:
        """With `guess`, a Korean word that is not listed is read as a compound, or through the words that hold it."""
        plain = folded(text[: limits.QUERY_CHARACTERS])
        words = list(self._korean(plain, guess)) if self._has_korean and HANGUL_RUN.search(plain) else []
        for word in words_of(HANGUL_RUN.sub(" ", plain)):
            spans = longest_matches(word, self.entries, _LONGEST_ENTRY)
            words += map(
                self._listed, [word[slice(*span)] for span in spans] if is_unspaced(word) else word_terms([word])
            )
        return [word for word in words if word.translations]

    def _korean(self, text: str, guess: bool) -> Iterator[Word]:
        morphemes = list(kiwi_morphemes(text))
        first = 0
        while first < len(morphemes):
            _, _, form, tag = morphemes[first]
            size = max(
                size for size in range(1, 5) if size == 1 or self._is_compound(morphemes[first : first + size], size)
            )
            if size > 1:
                yield self._listed("".join(part for _, _, part, _ in morphemes[first : first + size]))
            elif tag in _PREDICATES:
                yield self._listed(f"{form}다")
            elif tag in _CONTENT:
                word = self._listed(form, *_ENDINGS[1:])
                yield from [word] if word.translations else self._unlisted(form, guess)
            first += size

    def _is_compound(self, morphemes: Sequence[tuple[int, int, str, str]], size: int) -> bool:
        joined = "".join(form for _, _, form, tag in morphemes if tag in _CONTENT | _AFFIXES)
        return (
            len(morphemes) == size
            and morphemes[-1][1] - morphemes[0][0] == len(joined)
            and bool(self.entries.get(joined))
        )

    def _listed(self, word: str, *endings: str) -> Word:
        translations = chain.from_iterable(self.entries.get(word + ending, ()) for ending in ("", *endings))
        return Word(word, [Translation(terms) for terms in dict.fromkeys(map(tuple, translations))])

    def _unlisted(self, word: str, guess: bool) -> list[Word]:
        if len(word) < 2 or word in self.entries:
            return []
        if alike := self.sounding_like(word):
            return [Word(word, alike)]
        if not guess:
            return []
        parts = [self._listed(word[slice(*span)]) for span in longest_matches(word, self.entries, _LONGEST_ENTRY, 2)]
        relatives = [
            Translation(terms, 0.5)
            for entry in self._holding.get(word, ())[:_MOST_RELATIVES]
            for terms in self.entries[entry]
        ]
        return parts or [Word(word, relatives)]

    def sounding_like(self, word: str) -> list[Translation]:
        key = hangul_key(word)
        least = _SOUNDS_ALIKE if len(word) > 2 else _SHORT_SOUNDS_ALIKE
        scorer = Levenshtein.normalized_similarity
        matches = process.extract(key, self.sounds, scorer=scorer, score_cutoff=least, limit=4)
        best = {
            self.sound_terms[row]: score for _, score, row in matches[::-1] if score > matches[0][1] - _SOUND_MARGIN
        }
        return [Translation((term,), score) for term, score in best.items()]

    @cached_property
    def is_from_unspaced(self) -> bool:
        return 2 * sum(map(is_unspaced, self.entries)) > len(self.entries)

    @cached_property
    def _has_korean(self) -> bool:
        return any(map(HANGUL_RUN.match, self.entries))

    @cached_property
    def _holding(self) -> dict[str, list[str]]:
        """The entries that start or end with a word."""
        entries_by_part = defaultdict(list)
        for entry in sorted(self.entries, key=len):
            for part in {part for size in range(2, len(entry)) for part in (entry[:size], entry[-size:])}:
                entries_by_part[part].append(entry)
        return entries_by_part
