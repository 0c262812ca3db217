"""A term's possible parents where it may also have none, with measures that weigh them against each other."""

from collections.abc import Iterator, Sequence

import networkx
import numpy as np
import torch
from torch import Tensor

from hanlex.models.layers.ranker_options import Options
from hanlex.models.tasks.taxonomy.hypernyms import ENDING, INSIDE, WORDNET
from hanlex.models.tasks.taxonomy.parent_options import MEASURES, PAIR_MEASURES, Offer, ParentOptions, over_children
from hanlex.models.terminology.corpus_method import CorpusMethod

FOREST_MEASURES = MEASURES + 7
NO_PARENT = -1

_NO_PARENT_SCORE = 5.0  # untrained; being general scores less, so a link needs evidence about both its terms
_LETTER_TEMPERATURE = 0.1


class ForestOptions(ParentOptions):
    """The last option of each term is `NO_PARENT`, and the last measure marks it."""

    def __init__(self, method: CorpusMethod, terms: Sequence[str]) -> None:
        super().__init__(method, terms)
        self._narrower = [dict[int, float]() for _ in terms]
        for child, by_parent in enumerate(self._features):
            for parent, strengths in by_parent.items():
                self._narrower[parent][child] = max(strengths[ENDING], strengths[INSIDE], strengths[WORDNET])

    def offers(self, edges: np.ndarray, children: np.ndarray) -> Iterator[Offer]:
        for numbers, parents, options in super().offers(edges, children):
            measures = np.pad(options.measures.reshape(*parents.shape, -1), ((0, 0), (0, 1), (0, 1)))
            measures[:, -1, 0] = _NO_PARENT_SCORE
            measures[:, -1, -1] = 1
            feature_counts = np.pad(np.ones_like(parents), ((0, 0), (0, 1))).ravel()
            yield Offer(
                numbers,
                np.pad(parents, ((0, 0), (0, 1)), constant_values=NO_PARENT),
                Options(options.sizes + 1, measures.reshape(len(feature_counts), -1), feature_counts, options.features),
            )

    def is_supported(self, measures: np.ndarray) -> np.ndarray:
        """A parent that has nothing in common with the term, nor have its children, would be a mere guess."""
        return np.asarray(measures[..., PAIR_MEASURES].any(-1))

    def _candidates(self, rows: Tensor, edges: np.ndarray) -> Tensor:
        """A term that is taken for new leaves with all that is below it."""
        is_candidate = np.ones((len(rows), len(self._names)), dtype=bool)
        downward = networkx.DiGraph(edges[:, ::-1].tolist())
        for cells, term in zip(is_candidate, rows.tolist(), strict=True):
            cells[[term, *(networkx.descendants(downward, term) if term in downward else ())]] = False
        return self._tensor(is_candidate)

    def _columns(self, rows: Tensor, is_other: Tensor, lower: Tensor, upper: Tensor) -> list[Tensor]:
        score, *columns = super()._columns(rows, is_other, lower, upper)
        is_longest, is_nearest = (_is_best(columns[feature]) for feature in (ENDING, WORDNET))
        narrower = self._narrower_table(rows.tolist())
        letters = self._by_letters(rows) * is_other
        score = score + 2 * is_longest + 3 * columns[INSIDE] - 6 * narrower - 0.25 * self._generality
        return [
            score,
            *columns,
            is_longest,
            is_nearest,
            narrower,
            is_longest.any(1, keepdim=True).expand_as(score),
            neighbour_votes(letters, is_other, lower, upper, _LETTER_TEMPERATURE),
            over_children(letters[:, upper], lower, len(self._names), "amax"),  # the likeness of its own parents
        ]

    def _narrower_table(self, rows: Sequence[int]) -> Tensor:
        """[rows, terms]: how strongly the spelling or WordNet puts the term below the row."""
        table = np.zeros((len(rows), len(self._names)), dtype=np.float32)
        for cells, by_child in zip(table, map(self._narrower.__getitem__, rows), strict=True):
            cells[list(by_child)] = list(by_child.values())
        return self._tensor(table)


def neighbour_votes(similarities: Tensor, is_other: Tensor, lower: Tensor, upper: Tensor, temperature: float) -> Tensor:
    """[rows, terms]: each term votes for its parents, the more so the more it is like the row."""
    is_voter = is_other[:, lower]  # [rows, edges]
    shares = (similarities[:, lower] / temperature).masked_fill(~is_voter, -torch.inf).softmax(1).nan_to_num()
    return (100 * torch.zeros_like(similarities).index_add_(1, upper, shares)).log1p()


def _is_best(strengths: Tensor) -> Tensor:
    return (strengths == strengths.amax(1, keepdim=True)) & (strengths > 0)
