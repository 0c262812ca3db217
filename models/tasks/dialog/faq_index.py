"""Looking a question up in the BM25 weights of the services' FAQ, in NumPy for the method and its runner alike."""

from typing import NamedTuple

import numpy as np

from hanlex.core import limits
from hanlex.text.index_terms import StopList, plain_terms
from hanlex.text.term_counts import count_terms
from hanlex.text.vocabulary import Vocabulary

POSTINGS = ("starts", "documents", "weights")


class FaqIndex(NamedTuple):
    ids: list[str]  # each entry's service and its number there, with a space between
    terms: Vocabulary[str]
    stop_words: StopList
    starts: np.ndarray  # [terms + 1] of each term's postings
    documents: np.ndarray  # [postings]
    weights: np.ndarray  # [postings]

    def best_entry(self, service: str, question: str) -> int | None:
        """Its number in that service's FAQ. Of equals, the first in the index wins."""
        _, terms, counts = count_terms([plain_terms(question, self.stop_words)], self.terms)
        scores = np.zeros(len(self.ids), dtype=np.float32)
        for term, count in zip(terms, counts, strict=True):
            postings = slice(self.starts[term], self.starts[term + 1])
            scores[self.documents[postings]] += count * self.weights[postings]
        ranked = np.argsort(-scores, kind="stable")[: min(np.count_nonzero(scores), limits.TOP_K)]
        hits = (self.ids[entry].rpartition(" ") for entry in ranked.tolist())
        return next((int(number) for name, _, number in hits if name == service), None)
