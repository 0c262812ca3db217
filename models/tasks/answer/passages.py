"""The documents that a question is about, each with the sentences that have its words."""

from typing import NamedTuple

import numpy as np

from hanlex.core import limits

_NEIGHBOUR_WEIGHT = 0.2  # of the sentences on each side of one


class Passage(NamedTuple):
    document: int
    score: float  # the best has 1
    sentences: list[tuple[int, float]]  # the best first, each with its score

    def led_by(self, sentence: int) -> "Passage":
        return self._replace(sentences=[(sentence, 2 * self.sentences[0][1]), *self.sentences])


def best_passages(
    of_documents: np.ndarray, of_sentences: np.ndarray, firsts: np.ndarray, scope: range
) -> list[Passage]:
    """From the scores of all of them. `firsts` has the first sentence of each document, and then the number of all."""
    in_scope = (firsts[:-1] >= scope.start) & (firsts[1:] <= scope.stop) & (np.diff(firsts) > 0)
    scores = of_documents * in_scope
    passages = []
    for document in _best(scores):
        first, stop = firsts[document : document + 2].tolist()
        padded = np.pad(of_sentences[first:stop], 1)
        smoothed = padded[1:-1] + _NEIGHBOUR_WEIGHT * (padded[:-2] + padded[2:])
        # Where only the title matches, the first sentence stands for the document.
        sentences = [(first + place, float(smoothed[place])) for place in _best(smoothed) or [0]]
        passages.append(Passage(document, float(scores[document] / scores.max()), sentences))
    return passages


def _best(scores: np.ndarray) -> list[int]:
    found = np.flatnonzero(scores > 0)
    return found[np.argsort(-scores[found], kind="stable")[: limits.TOP_K]].tolist()
