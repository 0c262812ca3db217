"""A hidden Markov tagger, learnt by counting. It gives first guesses, and the tags that an analyzer does not."""

import math
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.models.labelling.attributes import Attributes
from hanlex.models.labelling.tag_features import SPELLING, WORD, on_grid, shares, tag_likelihoods
from hanlex.models.labelling.templates import feature_keys
from hanlex.models.layers import chain
from hanlex.models.layers.counts import CountTable
from hanlex.text.key_index import MIXER, Integers
from hanlex.text.tokens import Tokens

_RARE = 3  # words seen at most this often are like unknown ones
_TALLIES_KEPT = 16  # before they are merged


class Tally(NamedTuple):
    cases: Tensor  # [cases, word + spelling features + tag]
    counts: Tensor  # [cases]
    steps: Tensor  # [tags + 1, tags], flattened


class MarkovTagger(nn.Module):
    steps: Tensor  # [tags + 1, tags] counts; the last row is the start of a sentence
    rare: Tensor  # [tags] counts among rare words

    def __init__(self, tags: int) -> None:
        super().__init__()
        self.words = CountTable(tags)
        self.clues = CountTable(tags)  # the spelling features of rare words
        self._tallies: list[Tally] = []
        self.register_buffer("steps", torch.zeros(tags + 1, tags))
        self.register_buffer("rare", torch.zeros(tags))

    def tally(self, tokens: Tokens, tags: Integers) -> Tally:
        """A tag of -1 is one to leave out."""
        attributes = Attributes(tokens, {})
        known = tags >= 0
        size = len(self.rare)
        cases = np.column_stack([feature_keys(WORD, attributes), feature_keys(SPELLING, attributes), tags])[known]
        # The spelling features follow from the word, or nearly: its shape also tells its case.
        words = cases[:, 0]
        shapes = cases[:, -2]
        keys = (words * MIXER + shapes) * MIXER + cases[:, -1]
        _, firsts, counts = np.unique(keys, return_index=True, return_counts=True)
        before = tokens.shifted(tags, -1, size)
        steps = np.bincount((before * size + tags)[known & (before >= 0)], minlength=self.steps.numel())
        return Tally(*map(self._tensor, (cases[firsts], counts, steps)))

    def accumulate(self, tally: Tally) -> None:
        self._tallies.append(tally)
        if len(self._tallies) > _TALLIES_KEPT:
            cases, counts, steps = (torch.cat(parts) for parts in zip(*self._tallies, strict=True))
            cases, inverse = cases.unique(dim=0, return_inverse=True)
            counts = counts.new_zeros(len(cases)).index_add_(0, inverse, counts)
            steps = steps.view(len(self._tallies), -1).sum(0)
            self._tallies = [Tally(cases, counts, steps)]

    def update(self) -> None:
        cases, counts, steps = (torch.cat(parts) for parts in zip(*self._tallies, strict=True))
        self.steps = steps.view(-1, *self.steps.shape).sum(0).float()
        self._tallies = []
        words = cases[:, 0].unique(return_inverse=True)[1]
        tags = cases[:, -1]
        is_rare = torch.zeros_like(counts).index_add_(0, words, counts)[words] <= _RARE
        self.words.accumulate(cases[:, :1], tags, counts)
        self.clues.accumulate(cases[is_rare, 1:-1], tags[is_rare], counts[is_rare])
        self.words.update()
        self.clues.update()
        self.rare = torch.zeros_like(self.rare).index_add_(0, tags[is_rare], counts[is_rare].float())

    def count(self, tokens: Tokens, tags: Integers) -> None:
        self.accumulate(self.tally(tokens, tags))
        self.update()

    def transitions(self) -> Tensor:
        """[tags + 1, tags] log probabilities."""
        return shares(self.steps).log()

    def word_counts(self, attributes: Attributes) -> Tensor:
        """[tokens, tags]."""
        return self.words(self._tensor(feature_keys(WORD, attributes)[:, 0]))

    def forward(self, tokens: Tokens, given: Integers | None = None) -> tuple[Tensor, Tensor]:
        """The best tags, and [tokens, tags] marginals. Those `given` as 0 or more are kept."""
        attributes = Attributes(tokens, {})
        spelling = self.clues(self._tensor(feature_keys(SPELLING, attributes)))
        scores = tag_likelihoods(torch, self.steps.sum(0), self.rare, self.word_counts(attributes), spelling)
        if given is not None:
            kept = self._tensor(given)[:, None]
            only_kept = torch.where(kept == self._tensor(np.arange(len(self.rare))), 0.0, -math.inf)
            scores = torch.where(kept < 0, scores, only_kept)
        packing = chain.pack(self._tensor(tokens.lengths))
        transitions = self.transitions()
        scores = scores[packing.order].T.contiguous()
        rounded, rounded_transitions = on_grid(scores), on_grid(transitions)
        scores[:, : packing.sizes[0]] += transitions[-1, :, None]
        rounded[:, : packing.sizes[0]] += rounded_transitions[-1, :, None]
        marginals = chain.posterior(scores, transitions[:-1], packing).marginals
        return chain.best_path(rounded, rounded_transitions[:-1], packing)[packing.places], marginals.T[packing.places]

    def _tensor(self, array: np.ndarray) -> Tensor:
        return torch.as_tensor(array, device=self.steps.device)
