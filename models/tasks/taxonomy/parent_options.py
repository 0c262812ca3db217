"""The terms that may be a term's parent, with the measures by which a ranker chooses among them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.data.records.term_links import natural_order
from hanlex.models.layers.ranker_options import Options
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.tasks.taxonomy.hypernyms import ENDING, PARENT_FEATURES, WORDNET, parent_features
from hanlex.models.tasks.taxonomy.term_measures import ROWS_AT_ONCE, TermMeasures, products
from hanlex.models.terminology.corpus_method import CorpusMethod
from hanlex.text.index_terms import folded
from hanlex.text.key_index import keys_of, paired

MEASURES = 24
PAIR_MEASURES = slice(1, 20)  # those that compare a term with a parent or with what is below it

_FEATURE_WEIGHTS = (9.0, 1.0, 5.0, 0.0, 9.0, 1.0, 0.7)  # of `PARENT_FEATURES`, untrained
_SHORTLIST = 50
_GRAM = 4  # characters


class Offer(NamedTuple):
    children: np.ndarray
    parents: np.ndarray  # [children, shortlist]
    options: Options  # whose measures start with the untrained score, and then `PARENT_FEATURES`


class ParentOptions:
    def __init__(self, method: CorpusMethod, terms: Sequence[str]) -> None:
        self._tensor = method.tensor
        self._features = parent_features(terms)
        self._measures = TermMeasures(method, terms)
        plain = [folded(natural_order(term)) for term in terms]
        words = _weighted(self._measures.words)
        self._by_letters = products(_weighted(method.counted(_letter_grams(plain), len(terms))).unit())
        self._by_words = products(words.unit())
        self._shared = products(words)
        self._sizes = words.sums(words.values.square()).clamp(min=1e-6)
        voted = [
            parent
            for by_parent in self._features
            for parent, values in by_parent.items()
            if values[ENDING] or values[WORDNET]
        ]
        self._generality = self._tensor(np.log1p(np.bincount(voted, minlength=len(terms)))).float()
        self._names = keys_of(terms)
        self._heads = keys_of(text[-_GRAM - 1 :] for text in plain)

    def offers(self, edges: np.ndarray, children: np.ndarray) -> Iterator[Offer]:
        """In batches. `edges` is [links, child and parent], and no child sees its own."""
        for rows in self._tensor(children).split(ROWS_AT_ONCE):
            is_other = self._candidates(rows, edges)
            columns = self._columns(rows, is_other, *self._tensor(edges.T.copy()))
            order = (
                columns[0].masked_fill(~is_other, -torch.inf).round(decimals=4).argsort(descending=True, stable=True)
            )
            shortlist = order[:, : min(_SHORTLIST, len(self._names) - 1)]
            table = torch.stack([column.gather(1, shortlist) for column in columns], 2).flatten(0, 1).cpu().numpy()
            numbers = rows.cpu().numpy()
            parents = shortlist.cpu().numpy()
            features = paired(self._heads[numbers, None], self._names[parents]).ravel()
            sizes = np.full(len(rows), parents.shape[1])
            yield Offer(numbers, parents, Options(sizes, table, np.ones(len(table), dtype=np.int64), features))

    def is_supported(self, measures: np.ndarray) -> np.ndarray:
        """Which options may be chosen, from [..., measures]."""
        return np.ones(measures.shape[:-1], dtype=bool)

    def _candidates(self, rows: Tensor, edges: np.ndarray) -> Tensor:
        """[rows, terms]."""
        return rows[:, None] != self._measures.all

    def _columns(self, rows: Tensor, is_other: Tensor, lower: Tensor, upper: Tensor) -> list[Tensor]:
        """Each measure as [rows, terms]."""
        likeness = self._by_letters(rows), self._by_words(rows), self._measures.similarity("coldoc", rows)
        letters, cosines, cooccurrence = (similarity * is_other for similarity in likeness)
        overlap = self._shared(rows) * is_other
        sizes = self._sizes
        count = len(self._sizes)
        is_visible = (lower != rows[:, None]).float()  # [rows, edges]
        child_counts = letters.new_zeros(len(rows), count).index_add_(1, upper, is_visible)
        child_similarities = [
            over_children(similarity[:, lower] * is_visible, upper, count, way)
            for similarity in (letters, cosines, cooccurrence)
            for way in ("amax", "sum")
        ]
        grandchildren = over_children(child_similarities[0][:, lower] * is_visible, upper, count, "amax")
        features = self._feature_table(rows.tolist())
        lengths = self._measures.words.starts.diff().float()
        untrained_score = (
            features @ features.new_tensor(_FEATURE_WEIGHTS) + 0.5 * self._generality + letters + 2 * overlap / sizes
        )
        untrained_score = (
            untrained_score
            + 2 * cooccurrence
            + 4 * child_similarities[0]
            + 2 * child_similarities[2]
            + 2 * child_similarities[4]
            + 0.5 * child_counts.log1p()
        )
        return [
            untrained_score,
            *features.unbind(2),
            letters,
            cosines,
            cooccurrence,
            overlap / sizes,
            overlap / sizes[rows, None],
            *child_similarities,
            grandchildren,
            child_counts.log1p(),
            child_counts == 0,
            self._generality.expand_as(untrained_score),
            lengths - lengths[rows, None],
        ]

    def _feature_table(self, rows: Sequence[int]) -> Tensor:
        table = np.zeros((len(rows), len(self._features), len(PARENT_FEATURES)), dtype=np.float32)
        for cells, by_parent in zip(table, map(self._features.__getitem__, rows), strict=True):
            cells[list(by_parent)] = np.array(list(by_parent.values())).reshape(-1, len(PARENT_FEATURES))
        return self._tensor(table)


def _letter_grams(terms: Sequence[str]) -> np.ndarray:
    """Rows of a term's number and a key."""
    framed = [(f" {term} ", _GRAM if term.isascii() else 2) for term in terms]
    grams = [[text[start : start + size] for start in range(len(text) - size + 1)] for text, size in framed]
    owners = np.repeat(np.arange(len(terms)), list(map(len, grams)))
    return np.stack([owners, keys_of(gram for term_grams in grams for gram in term_grams)], 1)


def _weighted(rows: SparseRows) -> SparseRows:
    return rows.with_values(((rows.rows + 1) / rows.columns.bincount()[rows.columns]).log())


def over_children(values: Tensor, parents: Tensor, count: int, way: str) -> Tensor:
    """[rows, terms] from [rows, edges]. A sum is of squares, and is damped."""
    if way == "sum":
        return values.new_zeros(len(values), count).index_add_(1, parents, values.square()).log1p()
    return values.new_zeros(len(values), count).scatter_reduce_(1, parents.expand_as(values), values, way)
