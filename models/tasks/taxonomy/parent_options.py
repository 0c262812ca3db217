"""The terms that may be a term's parent, with the measures by which a ranker chooses among them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.data.records.term_links import natural_order
from hanlex.models.layers.ranker_options import Options
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.tasks.taxonomy.hypernyms import CLUES, parent_clues
from hanlex.models.tasks.taxonomy.term_measures import ROWS_AT_ONCE, TermMeasures, products
from hanlex.models.terminology.corpus_method import CorpusMethod
from hanlex.text.index_terms import folded
from hanlex.text.key_index import keys_of, paired

MEASURES = 24

_CLUE_WEIGHTS = (9.0, 1.0, 5.0, 0.0, 9.0, 1.0, 0.7)  # of `CLUES`, untrained
_ENDING, _WORDNET = CLUES.index("ending"), CLUES.index("WordNet")
_SHORTLIST = 50
_GRAM = 4  # characters


class Offer(NamedTuple):
    children: np.ndarray
    parents: np.ndarray  # [children, shortlist]
    options: Options  # whose measures start with the untrained score, and then `CLUES`


class ParentOptions:
    def __init__(self, method: CorpusMethod, terms: Sequence[str]) -> None:
        self._tensor, self._clues, self._measures = method.tensor, parent_clues(terms), TermMeasures(method, terms)
        plain, words = [folded(natural_order(term)) for term in terms], _weighted(self._measures.words)
        self._by_letters = products(_weighted(method.counted(_letter_grams(plain), len(terms))).unit())
        self._by_words, self._shared = products(words.unit()), products(words)
        self._sizes = words.sums(words.values.square()).clamp(min=1e-6)
        voted = [parent for own in self._clues for parent, values in own.items() if values[_ENDING] or values[_WORDNET]]
        self._generality = self._tensor(np.log1p(np.bincount(voted, minlength=len(terms)))).float()
        self._names, self._heads = keys_of(terms), keys_of(text[-_GRAM - 1 :] for text in plain)

    def offers(self, edges: np.ndarray, children: np.ndarray) -> Iterator[Offer]:
        """In batches. `edges` is [links, child and parent], and no child sees its own."""
        for rows in self._tensor(children).split(ROWS_AT_ONCE):
            is_other = rows[:, None] != self._measures.all
            columns = self._columns(rows, is_other, *self._tensor(edges.T.copy()))
            order = (
                columns[0].masked_fill(~is_other, -torch.inf).round(decimals=4).argsort(descending=True, stable=True)
            )
            shortlist = order[:, : min(_SHORTLIST, len(self._names) - 1)]
            table = torch.stack([one.gather(1, shortlist) for one in columns], 2).flatten(0, 1).cpu().numpy()
            numbers, parents = rows.cpu().numpy(), shortlist.cpu().numpy()
            features = paired(self._heads[numbers, None], self._names[parents]).ravel()
            sizes = np.full(len(rows), parents.shape[1])
            yield Offer(numbers, parents, Options(sizes, table, np.ones(len(table), dtype=np.int64), features))

    def _columns(self, rows: Tensor, is_other: Tensor, lower: Tensor, upper: Tensor) -> list[Tensor]:
        """Each measure as [rows, terms]."""
        likeness = self._by_letters(rows), self._by_words(rows), self._measures.similarity("coldoc", rows)
        letters, cosines, meeting = (own * is_other for own in likeness)
        overlap, sizes, count = self._shared(rows) * is_other, self._sizes, len(self._sizes)
        family = (lower != rows[:, None]).float()  # [rows, edges]
        below = letters.new_zeros(len(rows), count).index_add_(1, upper, family)
        kin = [
            _over_children(own[:, lower] * family, upper, count, way)
            for own in (letters, cosines, meeting)
            for way in ("amax", "sum")
        ]
        grandchildren = _over_children(kin[0][:, lower] * family, upper, count, "amax")
        clues, lengths = self._clue_table(rows.tolist()), self._measures.words.starts.diff().float()
        start = clues @ clues.new_tensor(_CLUE_WEIGHTS) + 0.5 * self._generality + letters + 2 * overlap / sizes
        start = start + 2 * meeting + 4 * kin[0] + 2 * kin[2] + 2 * kin[4] + 0.5 * below.log1p()
        return [
            *(start, *clues.unbind(2), letters, cosines, meeting, overlap / sizes, overlap / sizes[rows, None]),
            *(*kin, grandchildren, below.log1p(), below == 0),
            *(self._generality.expand_as(start), lengths - lengths[rows, None]),
        ]

    def _clue_table(self, rows: Sequence[int]) -> Tensor:
        table = np.zeros((len(rows), len(self._clues), len(CLUES)), dtype=np.float32)
        for cells, own in zip(table, map(self._clues.__getitem__, rows), strict=True):
            cells[list(own)] = np.array(list(own.values())).reshape(-1, len(CLUES))
        return self._tensor(table)


def _letter_grams(terms: Sequence[str]) -> np.ndarray:
    """Rows of a term's number and a key."""
    framed = [(f" {term} ", _GRAM if term.isascii() else 2) for term in terms]
    grams = [[text[at : at + size] for at in range(len(text) - size + 1)] for text, size in framed]
    owners = np.repeat(np.arange(len(terms)), list(map(len, grams)))
    return np.stack([owners, keys_of(gram for own in grams for gram in own)], 1)


def _weighted(rows: SparseRows) -> SparseRows:
    return rows.with_values(((rows.rows + 1) / rows.columns.bincount()[rows.columns]).log())


def _over_children(values: Tensor, parents: Tensor, count: int, way: str) -> Tensor:
    """[rows, terms] from [rows, edges]. A sum is of squares, and is damped."""
    if way == "sum":
        return values.new_zeros(len(values), count).index_add_(1, parents, values.square()).log1p()
    return values.new_zeros(len(values), count).scatter_reduce_(1, parents.expand_as(values), values, way)
