"""Labelling positions from left to right, by a window of their features and the labels just given."""

import math
from collections.abc import Sequence
from functools import partial

import torch
from torch import Tensor, nn

from hanlex.models.layers.paths import BLANK, Paths
from hanlex.models.layers.tables import length_mask, windows
from hanlex.models.learners import Cases, Learner, LearnerSettings

_MARGIN = 6.0  # hypotheses this far behind the best are not classified further


class WindowTagger(nn.Module):
    """Reads `streams`, [batch, position, feature type], with values from 1 and 0 in the padding.

    `types` are the feature types that it looks at. Each is a symbol followed by the symbol's class.
    """

    def __init__(self, settings: LearnerSettings, labels: int, types: Sequence[int], window: int) -> None:
        super().__init__()
        self.types, self.window = list(types), window
        self.learner = Learner(settings, labels, _templates(len(types), window))

    def cases(self, streams: Tensor, labels: Tensor, lengths: Tensor) -> Cases:
        inside = length_mask(lengths, streams.shape[1])
        before = windows(labels + 1, self.window, 0)[..., :-1]
        return torch.cat([self.contexts(streams)[inside], before[inside]], 1), labels[inside]

    def contexts(self, streams: Tensor) -> Tensor:
        """[batch, position, types * (2 * window + 1)]"""
        return torch.cat([windows(streams[..., kind], self.window, self.window) for kind in self.types], 2)


def search(taggers: Sequence[WindowTagger], streams: Tensor, lengths: Tensor, beam: int) -> Paths:
    """The likeliest labellings under the mean of the taggers' probabilities."""
    batch, window = len(streams), taggers[0].window
    contexts = [tagger.contexts(streams) for tagger in taggers]
    scores = torch.full((batch, beam), -math.inf, device=streams.device)
    scores[:, 0] = 0.0
    paths = streams.new_full((batch, beam, window), -1)
    for position in range(streams.shape[1]):
        rows, slots = (scores.isfinite() & (position < lengths)[:, None]).nonzero(as_tuple=True)
        before = paths[rows, slots, -window:] + 1
        probs = torch.stack(
            [
                tagger.learner(torch.cat([context[rows, position], before], 1))
                for tagger, context in zip(taggers, contexts, strict=True)
            ]
        ).mean(0)
        best, best_labels = probs.topk(min(beam, probs.shape[1]))
        steps = scores.new_full((batch, beam, best.shape[1]), -math.inf)
        steps[..., 0] = 0.0  # a finished word goes on with blanks
        labels = torch.full_like(steps, BLANK, dtype=torch.long)
        steps[rows, slots], labels[rows, slots] = best.log(), best_labels
        scores, picked = (scores[..., None] + steps).flatten(1).topk(beam)
        scores = scores.masked_fill(scores < scores[:, :1] - _MARGIN, -math.inf)
        parents = (picked // best.shape[1])[..., None].expand_as(paths)
        paths = torch.cat([paths.gather(1, parents), labels.flatten(1).gather(1, picked)[..., None]], 2)
    return Paths(paths[..., window:], scores)


def _templates(types: int, window: int) -> list[list[int]]:
    """Maxent's features: runs of one type that touch the focus, and the focus joined with the other types."""
    width = 2 * window + 1

    def run(kind: int, first: int, last: int) -> list[int]:
        return [kind * width + window + offset for offset in range(first, last + 1)]

    given = partial(run, types)  # the labels stand where a further type's left context would
    reach = min(window, 2)
    templates = []
    for kind in range(0, types, 2):
        focus = run(kind, 0, 0)
        templates += [
            run(kind, first, last) for first in range(-window, 1) for last in range(window + 1) if last - first < 4
        ]
        templates += [focus + run(kind, offset, offset) for offset in range(-window, window + 1) if abs(offset) > 1]
        templates += [focus + run(kind + 1, first, last) for first, last in ((-1, 1), (1, reach), (-window, window))]
        templates += [focus + given(-size, -1) for size in range(1, window + 1)] + [run(kind, 0, 1) + given(-1, -1)]
    if types > 2:
        both = run(0, 0, 0) + run(2, 0, 0)
        templates += [both, both + given(-1, -1)] + [
            both + run(kind, offset, offset) for kind in range(types) for offset in (-1, 1)
        ]
    return [*templates, given(-1, -1), given(-reach, -1)]
