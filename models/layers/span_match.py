"""Finding where in a sentence a word's units match best, under a trigram model of match types (Lin, Wu and Chang)."""

import math

import torch
from torch import Tensor
from torch.nn import functional

SKIP, MATCH, SILENT = range(3)  # the paper's H, D and V: a character alone, a unit with a character, a unit alone


def best_spans(matches: Tensor, silences: Tensor, trigrams: Tensor, lengths: Tensor) -> tuple[Tensor, Tensor]:
    """The best log score of a span that ends after each number of characters, and where that span starts.

    `matches[b, i, s, j]` scores the unit of size s + 1 that ends at letter i against character j, and
    `silences[b, i, s]` scores it against nothing. Skips stand only before and after the span, and their own
    scores are left out. Both results are [batch, characters + 1].
    """
    batch, letters, sizes, characters = matches.shape
    positions = torch.arange(characters + 1, device=matches.device)
    # [batch, the type before the last, the last type, characters covered]
    scores = matches.new_full((batch, 3, 3, characters + 1), -math.inf)
    scores[:, SKIP, SKIP] = 0.0
    starts = positions.expand_as(scores)
    best = torch.full_like(scores[:, 0, 0], -math.inf)
    best_starts = torch.zeros_like(starts[:, 0, 0])
    closing = trigrams[:, :, SKIP] + trigrams[:, SKIP, SKIP]
    leaving: list[tuple[Tensor, Tensor]] = []  # from the last few letters, the latest first
    for letter in range(letters):
        # [batch, the last type, the next type, characters covered]
        onward, before = (scores[:, :, :, None] + trigrams[..., None]).max(1)
        leaving = [(onward, starts[:, :, :, None].expand(-1, -1, -1, 3, -1).gather(1, before[:, None])[:, 0]), *leaving]
        onward, origins = (torch.stack(part, 1) for part in zip(*leaving[:sizes], strict=True))
        reach = onward.shape[1]
        matched = onward[:, :, :, MATCH, :-1] + matches[:, letter, :reach, None]
        silent = onward[:, :, :, SILENT] + silences[:, letter, :reach, None, None]
        options = [torch.full_like(silent, -math.inf), functional.pad(matched, (1, 0), value=-math.inf), silent]
        origins = torch.stack([origins[:, :, :, SKIP], origins[:, :, :, MATCH].roll(1, 3), origins[:, :, :, SILENT]], 3)
        scores, size = torch.stack(options, 3).max(1)
        starts = origins.gather(1, size[:, None])[:, 0]

        closed, state = (scores + closing[..., None]).masked_fill(starts == positions, -math.inf).flatten(1, 2).max(1)
        ends_here = (lengths == letter + 1)[:, None]
        best = torch.where(ends_here, closed, best)
        best_starts = torch.where(ends_here, starts.flatten(1, 2).gather(1, state[:, None])[:, 0], best_starts)
        del leaving[sizes:]
    return best, best_starts
