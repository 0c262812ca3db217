"""A corpus in a few arrays, in which any term's occurrences, modifiers and verbs can be looked up."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from hanlex.data.records.analysed_sentences import OBJECTS, SUBJECTS, Analysis
from hanlex.data.records.term_links import natural_order
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.text.index_terms import is_unspaced, word_terms
from hanlex.text.key_index import Integers, key_of, keys_of, no_integers, paired
from hanlex.text.term_strings import units_of
from hanlex.text.vocabulary import ranges

OTHER, ADJECTIVE, MODIFIER, SUBJECT, OBJECT = range(5)

_KINDS = {"amod": ADJECTIVE, **dict.fromkeys(("compound", "nmod", "acl"), MODIFIER), SUBJECTS[0]: SUBJECT}
_KINDS |= dict.fromkeys((SUBJECTS[1], *OBJECTS), OBJECT)


@lru_cache(maxsize=2**17)
def stems_of(text: str) -> tuple[str, ...]:
    """Of its words; in Chinese and Korean, its characters. So no term depends on how an analyzer cuts."""
    return tuple(
        unit if is_unspaced(unit) else (word_terms([unit]) or [unit])[0] for unit in units_of(text) if unit[0].isalnum()
    )


class Uses(NamedTuple):
    """Each has a row for each occurrence: the term's number, and a key or a document."""

    documents: Integers
    adjectives: Integers
    modifiers: Integers  # the adjectives too
    verbs: Integers  # with whether the term is subject or object


@dataclass(frozen=True)
class TermCorpus:
    """Each array but the last two has a value for each stem of the text. Punctuation is a stem of no term."""

    stems: np.ndarray = field(default_factory=no_integers)
    heads: np.ndarray = field(default_factory=no_integers)  # the head's place, at a word's last stem; or -1
    kinds: np.ndarray = field(default_factory=no_integers)
    words: np.ndarray = field(default_factory=no_integers)  # a number for the word that it is in
    keys: Integers = field(default_factory=no_integers)  # of the stems, sorted
    document_ends: Integers = field(default_factory=no_integers)

    @classmethod
    def of(cls, documents: Sequence[Sequence[Analysis]]) -> "TermCorpus":
        sentences = [with_links(sentence) for document in documents for sentence in document]
        words = [word for sentence in sentences for word in (*sentence.words, "")]
        parts = [stems_of(word) or ("",) for word in words]
        sizes = np.array(list(map(len, parts)), dtype=np.int64)
        lengths = [len(sentence.words) + 1 for sentence in sentences]
        lasts = sizes.cumsum() - 1
        word_heads = np.fromiter(chain.from_iterable((*sentence.heads, -1) for sentence in sentences), dtype=np.int64)
        keys, stems = np.unique(keys_of(chain.from_iterable(parts)), return_inverse=True)
        heads = np.full(len(stems), -1, dtype=np.int32)
        kinds = np.zeros(len(stems), dtype=np.int8)
        sentence_starts = np.repeat(np.cumsum(lengths) - lengths, lengths).astype(np.int64)
        heads[lasts] = np.where(word_heads < 0, -1, lasts[word_heads + sentence_starts])
        kinds[lasts] = [_KINDS.get(relation, OTHER) for sentence in sentences for relation in (*sentence.relations, "")]
        numbers = np.unique(keys_of(map(" ".join, parts)), return_inverse=True)[1].repeat(sizes)
        ends = np.append(0, lasts + 1)[
            np.cumsum([sum(len(sentence.words) + 1 for sentence in document) for document in documents])
        ]
        return cls(stems.astype(np.int32), heads, kinds, numbers.astype(np.int32), keys, ends)

    @cached_property
    def _by_stem(self) -> tuple[Integers, Integers]:
        order = self.stems.argsort(kind="stable")
        return order, self.stems[order].searchsorted(np.arange(len(self.keys) + 1))

    @cached_property
    def _by_head(self) -> tuple[Integers, Integers]:
        places = np.flatnonzero(np.isin(self.kinds, (ADJECTIVE, MODIFIER)) & (self.heads >= 0))
        places = places[self.heads[places].argsort(kind="stable")]
        return places, self.heads[places]

    def places(self, stems: Sequence[str]) -> Integers:
        """Where these start, found from the rarest."""
        keys = np.array(list(map(key_of, stems)), dtype=np.int64)
        ids = self.keys.searchsorted(keys).clip(max=len(self.keys) - 1)
        order, starts = self._by_stem
        if not (len(keys) and len(self.keys)) or (self.keys[ids] != keys).any():
            return no_integers()
        rarest = int((starts[ids + 1] - starts[ids]).argmin())
        places = order[starts[ids[rarest]] : starts[ids[rarest] + 1]] - rarest
        places = places[(places >= 0) & (places + len(ids) <= len(self.stems))]
        return places[(self.stems[places[:, None] + np.arange(len(ids))] == ids).all(1)]

    def documents(self, places: Integers) -> Integers:
        return self.document_ends.searchsorted(places, "right")

    def uses(self, terms: Sequence[str]) -> Uses:
        spellings = [
            (number, stems)
            for number, term in enumerate(terms)
            for stems in dict.fromkeys(map(stems_of, (term, natural_order(term))))
        ]
        occurrences = [self.places(stems) for _, stems in spellings]
        owners, sizes = (
            np.repeat([(number, len(stems)) for number, stems in spellings], list(map(len, occurrences)), 0)
            .reshape(-1, 2)
            .T
        )
        firsts = np.concatenate(occurrences)
        lasts = firsts + sizes - 1
        dependents, heads = self._by_head
        low = heads.searchsorted(lasts)
        high = heads.searchsorted(lasts, "right")
        rows = np.repeat(np.arange(len(lasts)), high - low)
        below = dependents[np.repeat(low, high - low) + ranges(high - low)]
        is_outside = (below < firsts[rows]) | (below > lasts[rows])
        modifiers = np.stack([owners[rows], self.words[below]], 1)
        is_argument = (self.kinds[lasts] >= SUBJECT) & (self.heads[lasts] >= 0)
        verb_keys = paired(self.words[self.heads[lasts]].astype(np.int64), self.kinds[lasts])
        verbs = np.stack([owners, verb_keys], 1)[is_argument]
        return Uses(
            np.stack([owners, self.documents(firsts)], 1),
            modifiers[is_outside & (self.kinds[below] == ADJECTIVE)],
            modifiers[is_outside],
            verbs,
        )
