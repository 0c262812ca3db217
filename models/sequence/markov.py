"""A hidden Markov tagger, learnt by counting. It gives first guesses, and the tags that an analyzer does not."""

import math

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.data.key_index import Integers
from hanlex.data.sequence.attributes import Attributes
from hanlex.data.sequence.templates import feature_keys, parse_templates
from hanlex.data.sequence.tokens import Tokens
from hanlex.models.layers import chain
from hanlex.models.layers.counts import CountTable

_WORD = parse_templates(["word"])
_CLUES = parse_templates(["suffix3", "suffix2", "suffix1", "prefix1", "shape"])  # to the tag of an unknown word
_RARE = 3  # words seen at most this often are like unknown ones
_CLUE_WEIGHT = 0.6  # the clues overlap
_UNSEEN = 0.5  # Jeffreys and Perks


class MarkovTagger(nn.Module):
    steps: Tensor  # [tags + 1, tags] counts; the last row is the start of a sentence
    rare: Tensor  # [tags] counts among rare words

    def __init__(self, tags: int) -> None:
        super().__init__()
        self.words, self.clues = CountTable(tags), CountTable(tags)
        self.register_buffer("steps", torch.zeros(tags + 1, tags))
        self.register_buffer("rare", torch.zeros(tags))

    def count(self, tokens: Tokens, tags: Integers) -> None:
        """A tag of -1 is one to leave out."""
        attributes, known = Attributes(tokens, {}), tags >= 0
        words, clues = (feature_keys(one, attributes) for one in (_WORD, _CLUES))
        _, word, frequency = np.unique(words[:, 0], return_inverse=True, return_counts=True)
        is_rare = known & (frequency[word] <= _RARE)
        for table, keys, chosen in ((self.words, words, known), (self.clues, clues, is_rare)):
            table.accumulate(self._tensor(keys[chosen]), self._tensor(tags[chosen]))
            table.update()
        before = tokens.shifted(tags, -1, len(self.rare))
        steps = (before * len(self.rare) + tags)[known & (before >= 0)]
        self.steps = self._tensor(np.bincount(steps, minlength=self.steps.numel())).view_as(self.steps).float()
        self.rare = self._tensor(np.bincount(tags[is_rare], minlength=len(self.rare))).float()

    def word_counts(self, attributes: Attributes) -> Tensor:
        """[tokens, tags]."""
        return self.words(self._tensor(feature_keys(_WORD, attributes)[:, 0]))

    def forward(self, tokens: Tokens, given: Integers | None = None) -> tuple[Tensor, Tensor]:
        """The best tags, and [tokens, tags] marginals. Those `given` as 0 or more are kept."""
        attributes = Attributes(tokens, {})
        prior = _shares(self.steps.sum(0))
        rare = _shares(self.rare)
        clues = self.clues(self._tensor(feature_keys(_CLUES, attributes)))
        evidence = ((clues + rare) / (clues.sum(2, keepdim=True) + 1) / rare).log().sum(1)
        guess, counts = (rare.log() + _CLUE_WEIGHT * evidence).softmax(1), self.word_counts(attributes)
        scores = ((counts + guess / (1 + counts.sum(1, keepdim=True))) / prior).log()  # P(word | tag), up to a factor
        if given is not None:
            kept = self._tensor(given)[:, None]
            scores = torch.where(
                kept < 0, scores, torch.where(kept == self._tensor(np.arange(len(prior))), 0.0, -math.inf)
            )
        packing, steps = chain.pack(self._tensor(tokens.lengths)), _shares(self.steps).log()
        scores = scores[packing.order].T.contiguous()
        scores[:, : packing.sizes[0]] += steps[-1, :, None]
        marginals = chain.posterior(scores, steps[:-1], packing).marginals
        return chain.best_path(scores, steps[:-1], packing)[packing.places], marginals.T[packing.places]

    def _tensor(self, array: np.ndarray) -> Tensor:
        return torch.as_tensor(array, device=self.steps.device)


def _shares(counts: Tensor) -> Tensor:
    return (counts + _UNSEEN) / (counts + _UNSEEN).sum(-1, keepdim=True)
