"""Spelling a Sino-Korean word that the dictionary lacks.

An n-gram model of syllables with their characters proposes spellings. They are ranked by that model, by a second
that reads the characters backwards, by how often their characters co-occur, and by how well they divide into
dictionary words. The weights come from dev.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core.batching import batch_words
from hanlex.data.records.hanja_entries import HAN_RUN, Spelling
from hanlex.models.layers.ngram import NgramModel
from hanlex.models.stages import Counting, FullBatch, Stage
from hanlex.models.tasks.hanja.compounds import Compounds
from hanlex.models.tasks.hanja.cooccurrence import Cooccurrence
from hanlex.models.tasks.hanja.spelling_ranker import BATCH_SYMBOLS, SpellingRanker, Spelt
from hanlex.models.transduction.joint_model import JointModel, NgramSettings
from hanlex.models.transduction.word_lattices import shared_unit
from hanlex.text.vocabulary import Vocabulary, lengths_of

_PRIOR_WEIGHTS = (0.5, 0.5, 0.0, 0.0)  # forwards, backwards, syllables left in Hangul, and co-occurrence
_PRIOR_STRENGTH = 1.0
_ITERATIONS = 40


class _Candidates(NamedTuple):
    """`Candidates` as tensors, for learning the weights."""

    live: Tensor
    scores: Tensor
    word_ids: Tensor
    lengths: Tensor


class Speller(nn.Module):
    def __init__(self, settings: NgramSettings, beam: int) -> None:
        super().__init__()
        self.settings, self.beam = settings, beam
        self.joint, self.compounds = JointModel(settings), Compounds()
        self.company = Cooccurrence()  # the name that saved models have
        self.weights = nn.Parameter(torch.tensor(_PRIOR_WEIGHTS))
        self.set_extra_state({"characters": "", "syllables": ""})

    def counting_stages(self, name: str, words: Sequence[Spelling]) -> Iterator[Stage]:
        characters = "".join(sorted(set("".join(word.hanja for word in words))))
        labels = Vocabulary(["", *characters])
        aligned = [list(map(shared_unit, word.hangul, word.hanja)) for word in words]
        syllables = {
            unit.source for unit in {unit for units in aligned for unit in units} if HAN_RUN.match(unit.target)
        }
        yield self.joint.stage(aligned, labels, f"{name} forwards")

        @cache
        def batches() -> list[tuple[Tensor, Tensor]]:
            mirrored = batch_words(list(dict.fromkeys(word.hanja[::-1] for word in words)), 2**17)
            return [(torch.from_numpy(labels.encode(batch)), torch.from_numpy(lengths_of(batch))) for batch in mirrored]

        def update() -> None:
            self.backwards.update()
            self.compounds.count(words, labels)
            self.company.count((batch.to(self.weights.device) for batch, _ in batches()), len(labels))

        yield Counting(
            name=f"{name} backwards",
            start=lambda: self.set_extra_state({"characters": characters, "syllables": "".join(sorted(syllables))}),
            batches=batches,
            accumulate=lambda batch: self.backwards.accumulate(*batch),
            update=update,
        )

    def weights_stage(self, dev: dict[str, list[str]]) -> Stage:
        @cache
        @torch.no_grad()
        def batches() -> list[tuple[_Candidates, Tensor]]:
            examples = []
            for words in batch_words([word for word in dev if self.syllables.issuperset(word)], BATCH_SYMBOLS):
                texts, candidates = self._candidates(words)
                rows = candidates.live.nonzero()[:, 0].tolist()
                right = torch.zeros_like(candidates.live)
                right[candidates.live] = right.new_tensor(
                    [text in dev[words[row]] for row, text in zip(rows, texts, strict=True)]
                )
                examples.append((candidates, right))
            return examples

        def loss(batch: tuple[_Candidates, Tensor]) -> Tensor:
            candidates, right = batch
            scores, right = self._scores(candidates)[right.any(1)], right[right.any(1)]
            return (scores.logsumexp(1) - scores.masked_fill(~right, -math.inf).logsumexp(1)).sum()

        def penalty() -> Tensor:
            moved = self.weights - self.weights.new_tensor(_PRIOR_WEIGHTS)
            return _PRIOR_STRENGTH * (moved.square().sum() + self.compounds.weights.square().sum())

        return FullBatch(
            name="weights",
            batches=batches,
            parameters=self.parameters,
            loss=loss,
            penalty=penalty,
            iterations=_ITERATIONS,
        )

    def forward(self, words: list[str]) -> list[Spelt]:
        """The words may hold only `syllables`."""
        return self.ranker()(words)

    def ranker(self) -> SpellingRanker:
        """Over the tensors as they now are. On a CPU none is copied."""

        def table(name: str) -> np.ndarray:
            return attrgetter(name)(self).detach().cpu().numpy()

        return SpellingRanker(self._state, table, lambda words: self.joint.paths(words, self.beam))

    def _candidates(self, words: list[str]) -> tuple[list[str], _Candidates]:
        texts, *arrays = self.ranker().candidates(words)
        return texts, _Candidates(*(torch.as_tensor(array, device=self.weights.device) for array in arrays))

    def _scores(self, candidates: _Candidates) -> Tensor:
        scores = candidates.scores @ self.weights + self.compounds(candidates.word_ids, candidates.lengths)
        return scores.new_full(candidates.live.shape, -math.inf).masked_scatter(candidates.live, scores)

    def get_extra_state(self) -> dict[str, Any]:
        return self._state

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self._state = state
        self.syllables = frozenset(state["syllables"])  # those that have a Hanja
        self.backwards = NgramModel(self.settings.order, 1 + len(state["characters"]), self.settings.discount_scale)
