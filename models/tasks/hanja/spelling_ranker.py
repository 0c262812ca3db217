"""Proposing and ranking a word's spellings with a trained `Speller`'s tables.

It is in NumPy, so that a model and its bundle run the same code and break ties alike.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

import numpy as np

from hanlex.core.results import Scored
from hanlex.models.layers.path_arrays import PathArrays
from hanlex.models.tasks.hanja.spelling_scores import NgramTables, PairTables, WordTables, word_ids
from hanlex.text.key_index import Integers
from hanlex.text.vocabulary import lengths_of

BATCH_SYMBOLS = 2**12


class Spelt(NamedTuple):
    spellings: Scored
    log_prob: float  # of the likeliest, under the n-gram model


class WordSpeller(Protocol):
    """A `Speller`, or its `SpellingRanker`."""

    syllables: frozenset[str]

    def __call__(self, words: list[str]) -> list[Spelt]: ...


class Candidates(NamedTuple):
    texts: list[str]
    live: np.ndarray  # [words, beam]; the others have one row for each that is live
    scores: np.ndarray  # [candidates, 4] forwards, backwards, syllables left in Hangul, and co-occurrence
    word_ids: Integers
    lengths: Integers


class SpellingRanker:
    def __init__(
        self, state: Mapping[str, Any], table: Callable[[str], np.ndarray], search: Callable[[list[str]], PathArrays]
    ) -> None:
        """`table` gives the speller's tensors by their names in its `state_dict`, and `state` is its extra state."""

        def tables(module: str, kind: Any) -> Any:
            return kind(*(table(f"{module}.{name}") for name in kind._fields))

        self.syllables = frozenset(state["syllables"])  # those that have a Hanja
        self._codes = np.frombuffer(f"\0{state['characters']}".encode("utf-32-le", "surrogatepass"), "<u4")
        self._search = search
        self._weights = table("weights")
        self._ngram: NgramTables = tables("backwards", NgramTables)
        self._pairs: PairTables = tables("company", PairTables)
        self._words: WordTables = tables("compounds", WordTables)

    def __call__(self, words: list[str]) -> list[Spelt]:
        """The words may hold only `syllables`."""
        candidates = self.candidates(words)
        rows = candidates.live.nonzero()[0]
        scores = self.scores(candidates)
        totals, best = np.full((2, len(words)), -np.inf)
        np.logaddexp.at(totals, rows, scores)
        np.maximum.at(best, rows, candidates.scores[:, 0])
        shares = np.exp(scores - totals[rows]).astype(np.float32)  # rounded, so that equals but for noise tie
        spellings: list[Scored] = [[] for _ in words]
        for row, text, share in zip(rows.tolist(), candidates.texts, shares.tolist(), strict=True):
            spellings[row].append((text, share))
        ranked = (sorted(scored, key=lambda pair: -pair[1]) for scored in spellings)
        return list(map(Spelt, ranked, best.tolist()))

    def candidates(self, words: list[str]) -> Candidates:
        paths = self._search(words)
        live = np.isfinite(paths.scores)
        labels = paths.labels[live]
        lengths = lengths_of(words)[live.nonzero()[0]]
        inside = np.arange(labels.shape[1]) < lengths[:, None]
        codes = self._codes[labels]
        in_hangul = (inside & (codes >= ord("가")) & (codes <= ord("힣"))).sum(1)
        backwards = self._ngram.backwards(labels, lengths, len(self._codes))
        scores = np.stack([paths.scores[live], backwards, in_hangul, self._pairs.information(labels)], 1)
        joined = codes[inside].tobytes().decode("utf-32-le", "surrogatepass")
        ends = lengths.cumsum().tolist()
        texts = [joined[start:end] for start, end in zip([0, *ends], ends, strict=False)]
        return Candidates(texts, live, scores.astype(np.float32), word_ids(self._words.keys, labels), lengths)

    def scores(self, candidates: Candidates) -> np.ndarray:
        """[candidates]."""
        divisions = self._words.divisions(candidates.word_ids, candidates.lengths)
        return (candidates.scores * self._weights).sum(1, dtype=np.float64) + divisions
