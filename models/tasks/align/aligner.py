"""Word alignment of sentences by IBM model 1, model 2 or the HMM, in both directions.

With `agreement` the directions are trained on the product of their posteriors, as Liang, Taskar and Klein do.
"""

import logging
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cache, partial
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core import limits
from hanlex.core.batching import OnDemand, batch_by_size
from hanlex.core.errors import HanlexError
from hanlex.core.results import Ranking, Row, Rows
from hanlex.data.records.parallel import Link, Parallel, Side, parallels_of
from hanlex.models.analysis.languages import cut_by_language
from hanlex.models.layers import word_alignment
from hanlex.models.layers.tables import length_mask
from hanlex.models.layers.translation_table import Places, TranslationTable
from hanlex.models.layers.word_alignment import DISTANCES, JUMPS
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Counting, Stage, once
from hanlex.models.tasks.align.word_keys import VIEWS, WordKeys, Words
from hanlex.models.terminology.bilingual_lexicon import alignment, lexicon_rows
from hanlex.text.index_terms import folded, stop_words

logger = logging.getLogger(__name__)

Model = Literal["ibm1", "ibm2", "hmm"]

_BATCH_CELLS = 2**16
_FEW_PAIRS = 1000  # up to here the lexicon also lists what was linked once


@dataclass
class AlignerSettings:
    """Word alignment.

    Args:
        model: What follows model 1.
        first_passes: Of EM for model 1.
        passes: Of EM after that.
        agreement: Train the two directions to agree.
        back_off: Smooth a pair of words toward their stems, or their first and last characters.
        smoothing: As by so many counts.
        same_spelling: A pair that is spelt alike, such as a number, counts as seen so many times more.
        null_share: The probability that a word has no source.
        symmetrise: Keep links by the `mean` of the two posteriors, by `intersection`, or by `grow`-diag-final-and.
        threshold: For the mean.
        anchored: The HMM's path also pays for its jumps from the start of a pair and to its end.
    """

    model: Model
    first_passes: int
    passes: int
    agreement: bool
    back_off: bool
    smoothing: float
    same_spelling: float
    null_share: float
    symmetrise: Literal["mean", "intersection", "grow"]
    threshold: float
    _: KW_ONLY
    anchored: bool = False

    def __post_init__(self) -> None:
        require_between(self, 1, 1000, "first_passes", "passes")
        require_between(self, 1e-4, 0.99, "null_share", "threshold")
        require_between(self, 1e-6, 1e6, "smoothing")
        require_between(self, 0, 1e6, "same_spelling")


class Sentences(NamedTuple):
    lengths: Tensor  # [2, sentences]
    is_alike: Tensor  # [sentences, sources, targets]
    views: list[Places]  # of whole words, and then of their parts


Expectation = tuple[list[Places], Tensor, Tensor, Tensor]  # views, posteriors, jump counts and log likelihood


class Aligner(Method):
    Settings: ClassVar[type] = AlignerSettings
    settings: AlignerSettings
    takes_unlabelled = True
    lists_unlabelled = True  # whether the lexicon has their links too
    adjustable: ClassVar[tuple[str, ...]] = ("symmetrise", "threshold")
    jumps: Tensor  # [2, jumps]
    distances: Tensor  # [2, bins]

    def __init__(self, settings: AlignerSettings) -> None:
        super().__init__(settings)
        self.views = [TranslationTable() for _ in range(VIEWS if settings.back_off else 1)]
        self.tables = nn.ModuleList(self.views)
        self.rows = list[Row]()
        self.register_buffer("jumps", (-0.3 * (torch.arange(-JUMPS, JUMPS + 1) - 1).abs()).exp().repeat(2, 1))
        self.register_buffer("distances", torch.ones(2, DISTANCES))
        self._moves: Tensor | None = None  # their sum in this pass

    def stages(self, train: Sequence[Parallel], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        pairs = [*train, *parallels_of(unlabelled)]
        words = _words(pairs)
        groups = _groups(words)
        if not groups:
            raise HanlexError(
                f"No pair has from 1 to {limits.ALIGNED_WORDS} words on each side. Cut the texts into sentences."
            )
        if left_out := len(pairs) - sum(map(len, groups)):
            logger.warning(
                "Skipped %s pairs with an empty side, or one of over %s words.", left_out, limits.ALIGNED_WORDS
            )
        keys = WordKeys([[words[row] for row in rows] for rows in groups])

        def batches() -> Sequence[Sentences]:
            return OnDemand(len(keys), partial(self._sentences, keys))

        def start() -> None:
            for view, table in enumerate(self.views):
                table.start(OnDemand(len(keys), partial(keys.sides, view=view)))

        def stage(name: str, model: Model, passes: int, **more: Any) -> Stage:
            count = partial(self._expect, model)
            return Counting(
                name=name,
                batches=batches,
                count=count,
                accumulate=self._add,
                update=self._update,
                passes=passes,
                **more,
            )

        def finish() -> None:
            for table in self.views:
                table.prune()
            listed = len(pairs) if self.lists_unlabelled else len(train)
            self.rows = self._lexicon(pairs[:listed], words[:listed])

        yield stage("first", "ibm1", self.settings.first_passes, start=start)
        yield stage(self.settings.model, self.settings.model, self.settings.passes)
        yield once("lexicon", finish)

    def table(self) -> Rows:
        return Rows(self.rows)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        words = _words(parallels_of(items))
        links = dict(self.linked(words))
        return [alignment(item, *words[row], links.get(row, {})) for row, item in enumerate(items)]

    def linked(self, words: Sequence[Words]) -> Iterator[tuple[int, dict[Link, float]]]:
        """The number of each pair that can be aligned, with its links and their scores. Short pairs come first."""
        groups = _groups(words)
        batches = [[words[row] for row in rows] for rows in groups]
        keys = WordKeys(batches)
        for number, (rows, batch) in enumerate(zip(groups, batches, strict=True)):
            yield from zip(rows, self._links(self._sentences(keys, number), self.link_priors(batch)), strict=True)

    def _lexicon(self, pairs: Sequence[Parallel], words: Sequence[Words]) -> list[Row]:
        fold = cache(folded)
        is_listed = cache(lambda word: word[:1].isalpha() and word not in stop_words())

        def word_pairs(row: int, links: Iterable[Link]) -> list[tuple[str, str]]:
            sources, targets = (list(map(fold, side)) for side in words[row])
            return [(sources[source], targets[target]) for source, target in links if is_listed(sources[source])]

        linked = ((pairs[row], word_pairs(row, links)) for row, links in self.linked(words))
        return lexicon_rows(linked, by_domain=False, least=2 if len(pairs) > _FEW_PAIRS else 1)

    def _sentences(self, keys: WordKeys, batch: int) -> Sentences:
        sources, targets = keys.sides(batch, 0)
        lengths = self.tensor(np.stack([(side != -1).sum(1) for side in (sources, targets)]))
        places = [table.places(*keys.sides(batch, view)) for view, table in enumerate(self.views)]
        return Sentences(lengths, self.tensor(sources[:, :, None] == targets[:, None]), places)

    def _emissions(self, batch: Sentences, counts: Sequence[Tensor], direction: int) -> tuple[Tensor, Tensor]:
        """Of the words given the other side's, and given none. `counts` has each view's."""
        (table, places, seen), *parts = zip(self.views, batch.views, counts, strict=True)
        smoothing = self.settings.smoothing
        total = table.frequencies.sum() / 2
        frequencies = table.made_frequencies(places, direction)
        fallback = batch.is_alike * (self.settings.same_spelling / smoothing)
        if not parts:
            fallback += 2 / len(table.frequencies)
        for part, own_places, own_seen in parts:
            made = part.made_frequencies(own_places, direction)
            chances = part(own_places, own_seen, direction, made / total, smoothing)
            fallback.addcmul_(chances, frequencies / made, value=1 / len(parts))
        return table(places, seen, direction, fallback, smoothing), (frequencies / total).flatten(1)

    def _posteriors(
        self, model: Model, batch: Sentences, priors: Tensor | None = None
    ) -> tuple[list[Tensor], Tensor, Tensor]:
        """Of each direction; the log likelihood; and the counts of jumps or distances."""
        masks = [
            length_mask(lengths, size) for lengths, size in zip(batch.lengths, batch.is_alike.shape[1:], strict=True)
        ]
        filled = (masks[0][:, :, None] & masks[1][:, None]).float()
        by_direction = []
        counts = [table.counts_at(places) for table, places in zip(self.views, batch.views, strict=True)]
        for direction in (0, 1):
            emissions, empty = self._emissions(batch, [view_counts[direction] for view_counts in counts], direction)
            if priors is not None:
                emissions *= priors
            emissions = emissions.clamp_(min=1e-12).mul_(filled)
            empty = empty.masked_fill(~masks[1 - direction], 1.0)
            by_direction.append(self._one_way(model, batch, direction, emissions.mT if direction else emissions, empty))
        (forward, backward), likelihoods, moves = zip(*by_direction, strict=True)
        return [forward, backward.mT], torch.add(*likelihoods), torch.stack(moves)

    def _one_way(
        self, model: Model, batch: Sentences, direction: int, emissions: Tensor, empty: Tensor
    ) -> tuple[Tensor, Tensor, Tensor]:
        null = self.settings.null_share
        if model == "hmm":
            return word_alignment.chained_links(emissions, empty, self.jumps[direction], null, self.settings.anchored)
        if model == "ibm1":
            return *word_alignment.independent_links(emissions, empty, empty.new_ones(()), null), empty.new_zeros(0)
        bins = word_alignment.diagonal_bins(batch.lengths[direction], batch.lengths[1 - direction], emissions.shape)
        posteriors, likelihood = word_alignment.independent_links(
            emissions, empty, self.distances[direction][bins], null
        )
        # A bin's weight is its expected links over those that chance would put there.
        chance = (emissions > 0) / batch.lengths[direction][:, None, None]
        moves = [bins.flatten().bincount(weights.flatten(), DISTANCES) for weights in (posteriors, chance)]
        return posteriors, likelihood, torch.stack(moves)

    def _expect(self, model: Model, batch: Sentences) -> Expectation:
        (forward, backward), likelihood, moves = self._posteriors(model, batch)
        posteriors = (forward * backward)[None] if self.settings.agreement else torch.stack([forward, backward])
        return batch.views, posteriors, moves, likelihood

    def _add(self, counted: Expectation) -> Tensor:
        views, posteriors, moves, likelihood = counted
        for table, places in zip(self.views, views, strict=True):
            table.accumulate(places, posteriors)
        self._moves = moves if self._moves is None else self._moves.add_(moves)
        return likelihood

    def _update(self) -> None:
        for table in self.views:
            table.update()
        assert self._moves is not None
        moves, self._moves = self._moves + 0.1, None
        if moves.dim() == 3:
            self.distances = moves[:, 0] / moves[:, 1]
        elif moves.numel():
            self.jumps = moves / moves.sum(1, keepdim=True)

    def link_priors(self, words: Sequence[Words]) -> Tensor | None:
        """[sentences, sources, targets] factors of the emissions, from what else is known of the words."""
        return None

    def _links(self, batch: Sentences, priors: Tensor | None) -> list[dict[Link, float]]:
        (forward, backward), _, _ = self._posteriors(self.settings.model, batch, priors)
        mean = (forward + backward) / 2
        kept = mean > self.settings.threshold
        if self.settings.symmetrise != "mean":
            best = [
                torch.zeros_like(kept).scatter_(side, posteriors.argmax(side, keepdim=True), True)
                & (posteriors > 1 - posteriors.sum(side, keepdim=True))
                & (posteriors > 0)
                for side, posteriors in ((1, forward), (2, backward))
            ]
            kept = word_alignment.grow_diagonally(*best) if self.settings.symmetrise == "grow" else best[0] & best[1]
        links: list[dict[Link, float]] = [{} for _ in kept]
        for (row, source, target), score in zip(kept.nonzero().tolist(), mean[kept].tolist(), strict=True):
            links[row][source, target] = score
        return links

    def get_extra_state(self) -> list[Row]:
        return self.rows

    def set_extra_state(self, state: list[Row]) -> None:
        self.rows = state


def _words(pairs: Sequence[Parallel]) -> list[Words]:
    sides: list[Side] = [side for pair in pairs for side in (pair.source, pair.target)]
    words = [
        list(map(sys.intern, cut_by_language([side])[0].words)) if isinstance(side, str) else side for side in sides
    ]
    return list(zip(words[::2], words[1::2], strict=True))


def _groups(words: Sequence[Words]) -> list[list[int]]:
    rows = [row for row, pair in enumerate(words) if all(0 < len(side) <= limits.ALIGNED_WORDS for side in pair)]
    return batch_by_size([max(map(len, pair)) ** 2 for pair in words], _BATCH_CELLS, rows)
