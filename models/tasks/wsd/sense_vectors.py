"""Static and dynamic sense vectors (Oh and Choi), and the naive Bayes that they are compared with.

A sense is the centroid of its examples' context vectors: of all of them, and of those nearest to the context at hand.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.data.key_index import KeyIndex
from hanlex.data.options import keys_of, paired
from hanlex.data.senses.inventory import Target
from hanlex.data.vocabulary import lengths_of
from hanlex.models.layers.clustering import inner_products
from hanlex.models.layers.inverted_index import InvertedIndex, best_columns
from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import Hosted, TableModule
from hanlex.models.method import require_between
from hanlex.models.senses.disambiguator import Disambiguator, WsdSettings
from hanlex.models.stages import Stage, once

logger = logging.getLogger(__name__)

_REACH = 200  # words on each side
_STATIC_SHARES, _SAMPLES = (0.0, 0.1, 0.2, 0.4, 0.6, 0.8, 1.0), (1, 3, 5, 10, 20, 50)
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


class Contexts(NamedTuple):
    """A column is a context word of one target word, so the examples of different words have nothing in common."""

    counts: SparseRows
    distances: Tensor  # [entries] the mean
    firsts: Tensor  # [contexts] the number of the word's first sense

    def take(self, rows: Tensor) -> "Contexts":
        return Contexts(self.counts.take(rows), self.distances[self.counts.places(rows)[1]], self.firsts[rows])


class _ContextMethod(Disambiguator):
    def __init__(self, settings: Any) -> None:
        super().__init__(settings)
        self.terms = Hosted(KeyIndex())

    def examples(self, targets: Sequence[Target]) -> tuple[Contexts, Tensor]:
        """One for each sense that a target has, and that sense's number."""
        single = [target._replace(senses=(sense,)) for target in targets for sense in target.senses]
        contexts = self.contexts(single, learn=True)
        slots = [self.inventory.slot(target.word, target.senses[0]) for target in single]
        return contexts, contexts.firsts + self.tensor(np.array(slots))

    def contexts(self, targets: Sequence[Target], learn: bool = False) -> Contexts:
        """Of the nouns, verbs and adjectives."""
        places = [[at for at in one.sentence.content_words("NVA", one.at, _REACH) if at != one.at] for one in targets]
        lemmas = keys_of(one.sentence.lemmas[at] for one, own in zip(targets, places, strict=True) for at in own)
        keys = paired(lemmas, keys_of(one.word for one in targets).repeat(lengths_of(places)))
        if learn:
            self.terms.value = KeyIndex(np.unique(keys))
        gaps = np.array([abs(at - one.at) for one, own in zip(targets, places, strict=True) for at in own], np.float32)
        width, ids = len(self.terms.value), self.tensor(self.terms.value.find(keys))
        rows = SparseRows(starts_of(self.tensor(lengths_of(places))), ids, self.tensor(gaps)).where(ids < width)
        counts = rows.binary().merged(width + 1)
        firsts = [self.inventory.firsts[self.inventory.numbers[target.word]] for target in targets]
        return Contexts(counts, rows.merged(width + 1).values / counts.values, self.tensor(np.array(firsts)))


def _own_columns(by_sense: Tensor, firsts: Tensor, width: int) -> Tensor:
    """[contexts, width] from [contexts, all senses]."""
    return by_sense.gather(
        1, (firsts[:, None] + torch.arange(width, device=firsts.device)).clamp(max=by_sense.shape[1] - 1)
    )


def _summed(rows: SparseRows, senses: Tensor, shape: tuple[int, int]) -> SparseRows:
    return SparseRows.from_entries(rows.each(senses), rows.columns, rows.values, shape[0]).merged(shape[1] + 1)


class SenseSpace(TableModule):
    starts: Tensor  # these three are the examples' vectors
    columns: Tensor
    values: Tensor
    senses: Tensor  # [examples]

    def __init__(self) -> None:
        super().__init__()
        self.examples, self.centroids = InvertedIndex(), InvertedIndex()
        for name in ("starts", "columns", "values", "senses"):
            self.register_buffer(name, torch.empty(0, dtype=torch.float if name == "values" else torch.long))

    def hold(self, vectors: SparseRows, senses: Tensor, shape: tuple[int, int]) -> None:
        """`shape` is the number of senses and of terms."""
        (self.starts, self.columns, self.values), self.senses = vectors, senses
        self.examples.hold(vectors.unit(), shape[1])
        self.centroids.hold(_summed(vectors, senses, shape).unit(), shape[1])  # formula 2, but for its length

    def forward(self, contexts: Contexts, width: int, samples: Sequence[int]) -> Tensor:
        """[1 + samples, contexts, width]: cosines with the static vectors, and the dynamic ones for each N."""
        queries = contexts.counts.binary().unit()
        static = _own_columns(self.centroids(queries), contexts.firsts, width)
        if not samples:
            return static[None]
        cosines, nearest = best_columns(self.examples(queries), max(samples))
        products = inner_products(
            SparseRows(self.starts, self.columns, self.values).take(nearest.flatten()), len(nearest)
        )
        slots = (self.senses[nearest] - contexts.firsts[:, None]).clamp(0, width - 1)
        members = functional.one_hot(slots, width) * (cosines > 0)[..., None].float()  # [contexts, nearest, width]
        overlaps = cosines * products.diagonal(dim1=1, dim2=2).sqrt()
        found = [static]
        for size in samples:  # formula 3
            own = members[:, :size]
            lengths = (products[:, :size, :size] @ own * own).sum(1).clamp(min=1e-20).sqrt()
            found.append((overlaps[:, :size, None] * own).sum(1) / lengths)
        return torch.stack(found)


class SenseVectors(_ContextMethod):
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
                self._cross_validate(contexts, senses, self.tensor(lengths_of([one.senses for one in targets])))
            self._hold(contexts, senses)

        yield once("vectors", learn)

    def trained_scores(self, targets: Sequence[Target]) -> Tensor:
        share, samples = float(self.chosen[0]), [int(self.chosen[1])] * self.settings.dynamic
        cosines = self._cosines(self.contexts(targets), samples)
        return (share * cosines[0] + (1 - share) * cosines[-1] + 1e-6).log()  # formula 5

    def _cosines(self, contexts: Contexts, samples: Sequence[int]) -> Tensor:
        parts = torch.arange(contexts.counts.rows, device=self.device).split(_QUERIES)
        return torch.cat([self.space(contexts.take(rows), self.inventory.most_senses, samples) for rows in parts], 1)

    def _hold(self, contexts: Contexts, senses: Tensor) -> None:
        vectors, shape = contexts.counts, (self.inventory.firsts[-1], len(self.terms.value))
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
        folds = (
            (torch.randperm(len(sense_counts), device="cpu") % _FOLDS).to(self.device).repeat_interleave(sense_counts)
        )
        for fold in range(min(_FOLDS, len(sense_counts)) if right.numel() > 1 < len(sense_counts) else 0):
            kept, held = (folds != fold).nonzero()[:, 0], (folds == fold).nonzero()[:, 0]
            held = held[:: len(held) // _MOST_HELD_OUT + 1]
            self._hold(contexts.take(kept), senses[kept])
            cosines = self._cosines(contexts.take(held), samples)
            found = (weights * cosines[0] + (1 - weights) * cosines[1:]).argmax(-1)
            right += (found + contexts.firsts[held] == senses[held]).sum(-1)
        row, column = divmod(int(right.argmax()), len(samples))
        self.chosen = self.chosen.new_tensor([shares[row], samples[column]])
        logger.info("Using λ = %s and N = %s.", shares[row], samples[column])


class NaiveBayes(_ContextMethod, TableModule):
    """Multinomial, with one added to every count."""

    log_totals: Tensor  # [senses] the denominators

    def __init__(self, settings: WsdSettings) -> None:
        super().__init__(settings)
        self.evidence = InvertedIndex()
        self.register_buffer("log_totals", torch.empty(0))

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        targets = self.learn_inventory(train)

        def count() -> None:
            contexts, senses = self.examples(targets)
            rows, shape = contexts.counts, (self.inventory.firsts[-1], len(self.terms.value))
            counts = _summed(rows, senses, shape)
            self.evidence.hold(counts.with_values(counts.values.log1p()), shape[1])
            owners = senses.new_zeros(shape[1]).index_put_((rows.columns,), rows.each(contexts.firsts))
            first_of_sense = senses.new_zeros(shape[0]).index_put_((senses,), contexts.firsts)
            self.log_totals = (
                counts.sums(counts.values) + owners.bincount(minlength=shape[0])[first_of_sense] + 1
            ).log()

        yield once("counts", count)

    def trained_scores(self, targets: Sequence[Target]) -> Tensor:
        counts, _, firsts = self.contexts(targets)
        priors = self.log_priors([target.word for target in targets])
        likelihoods = self.evidence(counts) - counts.sums(counts.values)[:, None] * self.log_totals
        return priors + _own_columns(likelihoods, firsts, priors.shape[1])
