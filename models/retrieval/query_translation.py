"""Queries in another language than the documents, through a bilingual dictionary."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, ClassVar, Literal

import numpy as np
import torch
from torch import Tensor

from hanlex.core.batching import batch_in_order
from hanlex.data.records.collection import Document
from hanlex.data.records.judgements import Judged
from hanlex.models.layers.cooccurrence import Cooccurrence
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.retrieval.index import BATCH_CHARACTERS
from hanlex.models.retrieval.query_words import Dictionary, Word, read_dictionary
from hanlex.models.retrieval.searcher import Queries, Searcher, SearchSettings
from hanlex.models.stages import Counting, Stage
from hanlex.text.index_terms import is_unspaced, words_of
from hanlex.text.term_counts import term_ids
from hanlex.text.unicode import main_script

Shares = dict[int, float]  # by term

_WINDOW = 6
_WORDS_AT_ONCE = 64  # that have a say in each other's translation


@dataclass
class TranslationSettings(SearchSettings):
    """Translation.

    Args:
        dictionary: A file of words and their translations, for queries in another language.
        translation: Use all of a word's translations, the one that goes best with the other words, or all by weight.
        loanwords: Look among the documents' words for what a Korean word that the dictionary lacks sounds like.
    """

    dictionary: str | None
    translation: Literal["all", "one", "weighted"]
    loanwords: bool


class TranslatingSearcher(Searcher):
    settings: TranslationSettings
    adjustable: ClassVar[tuple[str, ...]] = ("translation",)

    def __init__(self, settings: TranslationSettings) -> None:
        super().__init__(settings)
        self.dictionary = Dictionary()
        self.cooccurrence = Cooccurrence(_WINDOW)

    def own_stages(self, documents: Sequence[Document], dev: Sequence[Judged]) -> Iterator[Stage]:
        if not self.settings.dictionary:
            return iter(())
        texts = [document.text for document in documents]
        script = main_script(text[:500] for text in texts[:: len(texts) // 500 + 1])
        return iter([self._dictionary_stage(read_dictionary(self.settings.dictionary, script), texts)])

    def _dictionary_stage(self, pairs: list[tuple[str, str]], texts: Sequence[str]) -> Stage:
        words: set[str] = set()
        index = self.index

        def start() -> None:
            self.dictionary = Dictionary.of(pairs, index.cutter, index.vocabulary)
            self.cooccurrence.start(len(index.vocabulary))

        def count(bounds: tuple[int, int]) -> tuple[np.ndarray, np.ndarray, set[str]]:
            batch = texts[slice(*bounds)]
            ids, owners = term_ids(index.cutter(batch), index.vocabulary)
            batch_words = set(chain.from_iterable(map(words_of, batch)) if self.settings.loanwords else ())
            return np.where(np.isin(ids, self.dictionary.terms), ids, -1), owners, batch_words

        def accumulate(counted: tuple[np.ndarray, np.ndarray, set[str]]) -> None:
            ids, owners, batch_words = counted
            self.cooccurrence.accumulate(self.tensor(ids), self.tensor(owners))
            words.update(batch_words)

        def update() -> None:
            self.cooccurrence.update()
            self.dictionary = self.dictionary.with_sounds(sorted(words), index.cutter, index.vocabulary)

        return Counting(
            name="co-occurrence",
            start=start,
            batches=lambda: [
                (part.start, part.stop) for part in batch_in_order(list(map(len, texts)), BATCH_CHARACTERS)
            ],
            count=count,
            accumulate=accumulate,
            update=update,
        )

    def queries(self, texts: Sequence[str]) -> Queries:
        """A query's own terms count too, wherever the documents have them."""
        untranslated = super().queries(texts)
        if not self.settings.dictionary:
            return untranslated
        if self.dictionary.is_from_unspaced:  # one character of such a word would match any stray text in its script
            terms = self.index.vocabulary.array[untranslated.terms.columns.cpu().numpy()]
            kept = self.tensor(np.array([len(term) > 1 or not is_unspaced(term) for term in terms], dtype=bool))
            untranslated = Queries(texts, untranslated.terms.where(kept), untranslated.words[kept])
        rows: list[tuple[int, int, int, float]] = []
        word_numbers: dict[str, int] = {}  # numbers for the words, after those of the terms
        for number, text in enumerate(texts):
            words = self.dictionary.translate(text, self.settings.translation == "weighted")
            chosen = (
                self._choose(words[first : first + _WORDS_AT_ONCE]) for first in range(0, len(words), _WORDS_AT_ONCE)
            )
            for word, shares in zip(words, chain.from_iterable(chosen), strict=True):
                word_number = word_numbers.setdefault(word.text, len(self.index.vocabulary) + len(word_numbers))
                rows += [(number, term, word_number, share) for term, share in shares.items()]
        table = self.tensor(np.array(rows, dtype=np.float64).reshape(-1, 4))
        query_numbers, translated_terms, source_words = table[:, :3].long().T
        owners = torch.cat([untranslated.terms.owners(), query_numbers])
        columns = torch.cat([untranslated.terms.columns, translated_terms])
        words_of_terms = torch.cat([untranslated.words, source_words])
        terms = SparseRows.from_entries(
            owners, columns, torch.cat([untranslated.terms.values, table[:, 3].float()]), len(texts)
        )
        return Queries(texts, terms, words_of_terms[owners.argsort(stable=True)])

    def _choose(self, words: Sequence[Word]) -> list[Shares]:
        mode = self.settings.translation
        if mode == "all" or not words:
            return [{term: 1.0 for translation in word.translations for term in translation.terms} for word in words]
        fits = iter(self._fits(words).tolist())
        chosen = []
        for word in words:
            fit = [next(fits) for _ in word.translations]
            sizes = [int(self.index.frequencies[list(translation.terms)].min()) for translation in word.translations]
            if mode == "one":
                best = max(range(len(fit)), key=lambda number: (round(fit[number], 4), sizes[number]))
                chosen.append(dict.fromkeys(word.translations[best].terms, 1.0))
            else:
                chosen.append(_weighted(word, fit, sizes))
        return chosen

    def _fits(self, words: Sequence[Word]) -> Tensor:
        """[translations]: the sum, over the other words, of the highest mutual information with any of their terms."""
        options = [(number, translation) for number, word in enumerate(words) for translation in word.translations]
        entries = [
            (number, option, term) for option, (number, translation) in enumerate(options) for term in translation.terms
        ]
        owners, of_option, terms = self.tensor(np.array(entries)).T
        information = self.cooccurrence.information(terms[:, None], terms).clamp(min=0)
        information.masked_fill_((owners[:, None] == owners) | (terms[:, None] == terms), 0)
        by_word = information.new_zeros(len(terms), len(words))
        by_word.scatter_reduce_(1, owners.expand_as(information), information, "amax")
        return by_word.new_zeros(len(options)).scatter_reduce_(0, of_option, by_word.sum(1), "mean", include_self=False)

    def get_extra_state(self) -> dict[str, Any]:
        return self.dictionary.to_json()

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.dictionary = Dictionary(**state)


def _weighted(word: Word, fits: Sequence[float], sizes: Sequence[int]) -> Shares:
    """A translation weighs more if it is common in the documents, fits the other words, and is listed early."""
    weights = [(1 + fit) * math.sqrt(size / rank) for rank, (fit, size) in enumerate(zip(fits, sizes, strict=True), 1)]
    total = math.sqrt(sum(weights) * max(weights))
    shares: Shares = defaultdict(float)
    for translation, weight in zip(word.translations, weights, strict=True):
        for term in translation.terms:
            shares[term] += translation.trust * weight / total / len(translation.terms)
    return shares
