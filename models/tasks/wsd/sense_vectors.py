"""Static and dynamic sense vectors (Oh and Choi).

A sense is the centroid of its examples' context vectors: of all of them, and of those nearest to the context at hand.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.clustering import inner_products
from hanlex.models.layers.inverted_index import InvertedIndex, best_columns
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.wsd.context_vectors import ContextMethod, Contexts, sense_columns, sums_by_sense
from hanlex.models.word_senses.disambiguator import WsdSettings
from hanlex.models.word_senses.inventory import Target
from hanlex.text.vocabulary import lengths_of

logger = logging.getLogger(__name__)

_STATIC_SHARES = (0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0)
_SAMPLES = (1, 3, 5, 10, 20, 50)
_FOLDS, _MOST_HELD_OUT = 10, 300  # examples a fold
_QUERIES = 128


@dataclass
class SenseVectorSettings(WsdSettings):
    """The paper's system B has neither switch, C only density, D only dynamic, and E both.

    Args:
        density: Weight a word by its local density, and not by its frequency.
        dynamic: Use dynamic sense vectors too.
        distance_power: Density falls with this power of the distance.
        static_share: λ. If null, ten-fold cross-validation chooses it. The paper's was 0.2.
        samples: N, the examples that make dynamic vectors. If null, likewise. The paper's was 50.
    """

    density: bool
    dynamic: bool
    distance_power: float
    static_share: float | None
    samples: int | None

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "static_share")
        require_between(self, 0, 4, "distance_power")
        require_between(self, 1, 500, "samples")


class SenseSpace(TableModule):
    starts: Tensor  # these three are the examples' vectors
    columns: Tensor
    values: Tensor
    senses: Tensor  # [examples]

    def __init__(self) -> None:
        super().__init__()
        self.examples = InvertedIndex()
        self.centroids = InvertedIndex()
        for name in ("starts", "columns", "values", "senses"):
            self.register_buffer(name, torch.empty(0, dtype=torch.float if name == "values" else torch.long))

    def hold(self, vectors: SparseRows, senses: Tensor, shape: tuple[int, int]) -> None:
        """`shape` is the number of senses and of terms."""
        (self.starts, self.columns, self.values), self.senses = vectors, senses
        self.examples.hold(vectors.unit(), shape[1])
        self.centroids.hold(sums_by_sense(vectors, senses, shape).unit(), shape[1])  # formula 2, but for its length

    def forward(self, contexts: Contexts, width: int, samples: Sequence[int]) -> Tensor:
        """[1 + samples, contexts, width]: cosines with the static vectors, and the dynamic ones for each N."""
        queries = contexts.counts.binary().unit()
        static = sense_columns(self.centroids(queries), contexts.firsts, width)
        if not samples:
            return static[None]
        cosines, nearest = best_columns(self.examples(queries), max(samples))
        products = inner_products(
            SparseRows(self.starts, self.columns, self.values).take(nearest.flatten()), len(nearest)
        )
        slots = (self.senses[nearest] - contexts.firsts[:, None]).clamp(0, width - 1)
        members = functional.one_hot(slots, width) * (cosines > 0)[..., None].float()  # [contexts, nearest, width]
        overlaps = cosines * products.diagonal(dim1=1, dim2=2).sqrt()
        by_size = [static]
        for size in samples:  # formula 3
            nearest_members = members[:, :size]
            lengths = (products[:, :size, :size] @ nearest_members * nearest_members).sum(1).clamp(min=1e-20).sqrt()
            by_size.append((overlaps[:, :size, None] * nearest_members).sum(1) / lengths)
        return torch.stack(by_size)


class SenseVectors(ContextMethod):
    Settings = SenseVectorSettings
    settings: SenseVectorSettings
    chosen: Tensor  # λ and N

    def __init__(self, settings: SenseVectorSettings) -> None:
        super().__init__(settings)
        self.space = SenseSpace()
        self.register_buffer("chosen", torch.tensor([1.0, 0.0]))

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        targets = self.learn_inventory(train)

        def learn() -> None:
            contexts, senses = self.examples(targets)
            if self.settings.dynamic:
                self._cross_validate(contexts, senses, self.tensor(lengths_of([target.senses for target in targets])))
            self._hold(contexts, senses)

        yield once("vectors", learn)

    def trained_scores(self, targets: Sequence[Target]) -> Tensor:
        share = float(self.chosen[0])
        samples = [int(self.chosen[1])] * self.settings.dynamic
        cosines = self._cosines(self.contexts(targets), samples)
        return (share * cosines[0] + (1 - share) * cosines[-1] + 1e-6).log()  # formula 5

    def _cosines(self, contexts: Contexts, samples: Sequence[int]) -> Tensor:
        parts = torch.arange(contexts.counts.rows, device=self.device).split(_QUERIES)
        return torch.cat([self.space(contexts.take(rows), self.inventory.most_senses, samples) for rows in parts], 1)

    def _hold(self, contexts: Contexts, senses: Tensor) -> None:
        vectors = contexts.counts
        shape = (self.inventory.firsts[-1], len(self.terms.value))
        if self.settings.density:  # formula 1
            _, cells, of_sense = (vectors.each(senses) * shape[1] + vectors.columns).unique(
                return_inverse=True, return_counts=True
            )
            spread = of_sense[cells] / vectors.columns.bincount()[vectors.columns]
            rarity = contexts.firsts.bincount()[contexts.firsts] / senses.bincount()[senses]
            closeness = contexts.distances**-self.settings.distance_power
            vectors = vectors.with_values(vectors.values * closeness * spread * vectors.each(rarity)).unit()
        self.space.hold(vectors, senses, shape)

    def _cross_validate(self, contexts: Contexts, senses: Tensor, sense_counts: Tensor) -> None:
        settings = self.settings
        shares = _STATIC_SHARES if settings.static_share is None else (settings.static_share,)
        samples = _SAMPLES if settings.samples is None else (settings.samples,)
        weights = self.chosen.new_tensor(shares)[:, None, None, None]
        right = self.chosen.new_zeros(len(shares), len(samples))
        fold_of_target = torch.randperm(len(sense_counts), device="cpu") % _FOLDS
        folds = fold_of_target.to(self.device).repeat_interleave(sense_counts)
        has_choice = right.numel() > 1 and len(sense_counts) > 1
        for fold in range(min(_FOLDS, len(sense_counts)) if has_choice else 0):
            kept = (folds != fold).nonzero()[:, 0]
            held = (folds == fold).nonzero()[:, 0]
            held = held[:: len(held) // _MOST_HELD_OUT + 1]
            self._hold(contexts.take(kept), senses[kept])
            cosines = self._cosines(contexts.take(held), samples)
            predicted = (weights * cosines[0] + (1 - weights) * cosines[1:]).argmax(-1)
            right += (predicted + contexts.firsts[held] == senses[held]).sum(-1)
        row, column = divmod(int(right.argmax()), len(samples))
        self.chosen = self.chosen.new_tensor([shares[row], samples[column]])
        logger.info("Using λ = %s and N = %s.", shares[row], samples[column])
