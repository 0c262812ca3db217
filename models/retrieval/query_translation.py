"""Queries in another language than the documents, through a bilingual dictionary."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, ClassVar, Literal

import numpy as np
import torch

from hanlex.core.batching import batch_in_order
from hanlex.data.records.collection import Document
from hanlex.data.records.judgements import Judged
from hanlex.models.layers.cooccurrence import Cooccurrence
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.retrieval.index import BATCH_CHARACTERS
from hanlex.models.retrieval.query_words import Dictionary, read_dictionary
from hanlex.models.retrieval.searcher import Queries, Searcher, SearchSettings
from hanlex.models.retrieval.translation_choice import WINDOW, TermStatistics, translations
from hanlex.models.stages import Counting, Stage
from hanlex.text.index_terms import is_unspaced, words_of
from hanlex.text.term_counts import term_ids
from hanlex.text.unicode import main_script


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
        self.cooccurrence = Cooccurrence(WINDOW)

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
        statistics = TermStatistics(self.index.frequencies.cpu().numpy(), self._information)
        rows: list[tuple[int, int, int, float]] = []
        word_numbers: dict[str, int] = {}  # numbers for the words, after those of the terms
        for number, text in enumerate(texts):
            for word, shares in translations(text, self.dictionary, self.settings.translation, statistics):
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

    def _information(self, terms: np.ndarray) -> np.ndarray:
        own = self.tensor(terms)
        return self.cooccurrence.information(own[:, None], own).cpu().numpy()

    def get_extra_state(self) -> dict[str, Any]:
        return self.dictionary.to_json()

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.dictionary = Dictionary(**state)
