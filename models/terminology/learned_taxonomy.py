"""Choosing a term's parent by a ranker: from its spelling, WordNet, a corpus, and the terms that are like it.

The training taxonomy teaches it, each term as if it were new. With no links to learn from, it keeps the formula
that it starts from.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.data.documents.terms import folded
from hanlex.data.options import Options, keys_of, paired
from hanlex.data.terminology.hypernyms import CLUES, parent_clues
from hanlex.data.terminology.links import Link, natural_order, terms_of
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.terminology.insertion import ROWS_AT_ONCE, TermMeasures, products
from hanlex.models.terminology.taxonomy import Choice, Taxonomist, TaxonomySettings

_CLUE_WEIGHTS = (9.0, 1.0, 5.0, 0.0, 9.0, 1.0, 0.7)  # of `CLUES`, untrained
_MEASURES = 24
_SHORTLIST, _OFFERED = 50, 5
_MOST_LESSONS = 4000
_GRAM = 4  # characters


@dataclass
class LearnedSettings(TaxonomySettings):
    """The ranker.

    Args:
        hidden: The size of its layer over the measures.
        variance: Of the Gaussian prior on the pairs of a word and a parent.
        iterations: Of L-BFGS.
    """

    hidden: int
    variance: float
    iterations: int

    def __post_init__(self) -> None:
        require_between(self, 0, 1000, "hidden")
        require_between(self, 1e-6, 1e6, "variance", "iterations")


class LearnedTaxonomy(Taxonomist):
    Settings = LearnedSettings
    settings: LearnedSettings

    def __init__(self, settings: LearnedSettings) -> None:
        super().__init__(settings)
        self.extender, self.builder = (Ranker(_MEASURES, settings.variance, settings.hidden) for _ in range(2))

    def stages(self, train: Sequence[Link], dev: Sequence[Any], unlabelled: Sequence[str] = ()) -> Iterator[Stage]:
        yield from super().stages(train, dev, unlabelled)
        terms = terms_of([Link(*edge) for edge in self.edges])  # type: ignore[arg-type]
        edges = self._numbered(terms)
        for name, ranker, own in (("extending", self.extender, edges), ("building", self.builder, edges[:0])):
            if parts := list(self._lessons(terms, edges, own)):
                yield from ranking_stage(name, ranker, lambda parts=parts: parts, self.settings.iterations)  # type: ignore[misc]

    def choices(self, terms: Sequence[str], known: int) -> list[list[Choice]]:
        ranker, found = self.extender if known else self.builder, []
        for _, shortlist, options in self._options(terms, self._numbered(terms[:known]), np.arange(known, len(terms))):
            chances, order = (
                one[:, :_OFFERED] for one in ranker(options).exp().round(decimals=5).sort(descending=True, stable=True)
            )
            clues = options.measures.reshape(*shortlist.shape, -1)[..., 1 : 1 + len(CLUES)] > 0
            for row, (own, slots) in enumerate(zip(chances.tolist(), order.tolist(), strict=True)):
                found.append(
                    [
                        Choice(int(shortlist[row, at]), chance, ", ".join(np.array(CLUES)[clues[row, at]]))
                        for chance, at in zip(own, slots, strict=True)
                    ]
                )
        return found

    def _numbered(self, terms: Sequence[str]) -> np.ndarray:
        numbers = {term: number for number, term in enumerate(terms)}
        return np.array([[numbers[one] for one in edge] for edge in self.edges if terms], dtype=np.int64).reshape(-1, 2)

    def _lessons(self, terms: Sequence[str], edges: np.ndarray, visible: np.ndarray) -> Iterator[Taught]:
        children = np.unique(edges[:, 0])
        for rows, shortlist, options in (
            self._options(terms, visible, children[:: len(children) // _MOST_LESSONS + 1]) if len(edges) else ()
        ):
            right = np.isin(rows[:, None] * len(terms) + shortlist, edges[:, 0] * len(terms) + edges[:, 1])
            if (kept := np.asarray(right.any(1))).any():
                yield options.take(kept), right[kept].ravel()

    def _options(
        self, terms: Sequence[str], edges: np.ndarray, children: np.ndarray
    ) -> Iterator[tuple[np.ndarray, np.ndarray, Options]]:
        """In batches: the children, [children, shortlist] parents, and their measures. No child sees its own links."""
        clues, measures, count = parent_clues(terms), TermMeasures(self, terms), len(terms)
        words = _weighted(measures.words)
        by_letters, by_words, shared = (
            products(self._letter_rows(terms).unit()),
            products(words.unit()),
            products(words),
        )
        sizes, (lower, upper) = words.sums(words.values.square()).clamp(min=1e-6), self.tensor(edges.T.copy())
        votes = np.bincount(
            [parent for own in clues for parent, values in own.items() if values[0] or values[4]], minlength=count
        )
        generality, lengths = self.tensor(np.log1p(votes)).float(), measures.words.starts.diff().float()
        names, heads = keys_of(terms), keys_of(folded(natural_order(term))[-_GRAM - 1 :] for term in terms)
        for rows in self.tensor(children).split(ROWS_AT_ONCE):
            is_other = rows[:, None] != measures.all
            letters, cosines, overlap, meeting = (
                own * is_other
                for own in (by_letters(rows), by_words(rows), shared(rows), measures.similarity("coldoc", rows))
            )
            family = (lower != rows[:, None]).float()  # [rows, edges]
            below = letters.new_zeros(len(rows), count).index_add_(1, upper, family)
            kin = [
                _over_children(own[:, lower] * family, upper, count, way)
                for own in (letters, cosines, meeting)
                for way in ("amax", "sum")
            ]
            grandchildren = _over_children(kin[0][:, lower] * family, upper, count, "amax")
            own = self._clue_table([clues[row] for row in rows.tolist()], count)
            start = own @ own.new_tensor(_CLUE_WEIGHTS) + 0.5 * generality + letters + 2 * overlap / sizes + 2 * meeting
            start = start + 4 * kin[0] + 2 * kin[2] + 2 * kin[4] + 0.5 * below.log1p()
            shortlist = (
                start.masked_fill(~is_other, -torch.inf)
                .round(decimals=4)
                .argsort(descending=True, stable=True)[:, : min(_SHORTLIST, count - 1)]
            )
            columns = [
                letters,
                cosines,
                meeting,
                overlap / sizes,
                overlap / sizes[rows, None],
                *kin,
                grandchildren,
                below.log1p(),
                below == 0,
            ]
            columns = [start, *own.unbind(2), *columns, generality.expand_as(start), lengths - lengths[rows, None]]
            table = torch.stack([one.gather(1, shortlist) for one in columns], 2).flatten(0, 1).cpu().numpy()
            found, numbers = shortlist.cpu().numpy(), rows.cpu().numpy()
            features = paired(heads[numbers, None], names[found]).ravel()
            yield (
                numbers,
                found,
                Options(np.full(len(rows), found.shape[1]), table, np.ones(len(table), dtype=np.int64), features),
            )

    def _clue_table(self, clues: Sequence[dict[int, list[float]]], count: int) -> Tensor:
        table = np.zeros((len(clues), count, len(CLUES)), dtype=np.float32)
        for row, own in enumerate(clues):
            table[row, list(own)] = np.array(list(own.values())).reshape(-1, len(CLUES))
        return self.tensor(table)

    def _letter_rows(self, terms: Sequence[str]) -> SparseRows:
        texts = [f" {folded(natural_order(term))} " for term in terms]
        grams = [
            [text[at : at + size] for size in [_GRAM if text.isascii() else 2] for at in range(len(text) - size + 1)]
            for text in texts
        ]
        owners = np.repeat(np.arange(len(terms)), list(map(len, grams)))
        return _weighted(
            self.counted(np.stack([owners, keys_of(gram for own in grams for gram in own)], 1), len(terms))
        )


def _weighted(rows: SparseRows) -> SparseRows:
    return rows.with_values(((rows.rows + 1) / rows.columns.bincount()[rows.columns]).log())


def _over_children(values: Tensor, parents: Tensor, count: int, way: str) -> Tensor:
    """[rows, terms] from [rows, edges]. A sum is of squares, and is damped."""
    if way == "sum":
        return values.new_zeros(len(values), count).index_add_(1, parents, values.square()).log1p()
    return values.new_zeros(len(values), count).scatter_reduce_(1, parents.expand_as(values), values, way)
