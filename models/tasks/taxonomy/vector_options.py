"""What an encoder's vectors say of a term's possible parents."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.tasks.taxonomy.forest_options import FOREST_MEASURES, ForestOptions, neighbour_votes
from hanlex.models.tasks.taxonomy.parent_options import over_children
from hanlex.models.terminology.corpus_method import CorpusMethod

VECTOR_MEASURES = FOREST_MEASURES + 2 * 9

_TEMPERATURES = (0.03, 0.08)
_RELATED = 0.5  # a cosine; a higher one speaks for a link


class VectorOptions(ForestOptions):
    def __init__(self, method: CorpusMethod, terms: Sequence[str], names: Tensor, definitions: Tensor) -> None:
        """`names` and `definitions` are [terms, size] unit vectors."""
        super().__init__(method, terms)
        self._views = names, definitions

    def is_supported(self, measures: np.ndarray) -> np.ndarray:
        """Any two vectors can be compared."""
        return np.ones(measures.shape[:-1], dtype=bool)

    def _columns(self, rows: Tensor, is_other: Tensor, lower: Tensor, upper: Tensor) -> list[Tensor]:
        score, *columns = super()._columns(rows, is_other, lower, upper)
        for vectors in self._views:
            cosines, nearest_child, *others = _vector_columns(vectors, rows, is_other, lower, upper)
            score = score + 2 * (cosines - _RELATED) + 3 * nearest_child
            columns += [cosines, nearest_child, *others]
        return [score, *columns]


def _vector_columns(vectors: Tensor, rows: Tensor, is_other: Tensor, lower: Tensor, upper: Tensor) -> list[Tensor]:
    """Each measure as [rows, terms]."""
    count = len(vectors)
    cosines = vectors[rows] @ vectors.T * is_other
    is_visible = is_other[:, lower].float()  # [rows, edges]
    nearest_child = over_children(cosines[:, lower], upper, count, "amax")
    child_counts = torch.zeros_like(cosines).index_add_(1, upper, is_visible)
    centrality = vectors @ functional.normalize(vectors.mean(0), dim=0)
    return [
        cosines,
        nearest_child,
        cosines - cosines.amax(1, keepdim=True),
        torch.zeros_like(cosines).index_add_(1, upper, cosines[:, lower]) / child_counts.clamp(min=1),
        *(neighbour_votes(cosines, is_other, lower, upper, temperature) for temperature in _TEMPERATURES),
        over_children(nearest_child[:, lower] * is_visible, upper, count, "amax"),  # its nearest grandchild
        over_children(cosines[:, upper], lower, count, "amax"),  # its nearest parent
        centrality - centrality[rows, None],
    ]
