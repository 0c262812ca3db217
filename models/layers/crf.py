"""A conditional random field (Lafferty et al.) over the states of a span scheme, given a score for each token."""

import math
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.data.sequence.scheme import Scheme
from hanlex.models.layers import chain
from hanlex.models.layers.chain import Packing
from hanlex.models.layers.sparse_linear import step_scales


class Decoded(NamedTuple):
    """Each is [tokens]. A span's probability is its first token's marginal times the others' `given_previous`."""

    states: Tensor
    marginals: Tensor
    given_previous: Tensor


class Constraints(nn.Module):
    """Which states may open and close a sequence and follow each other, as scores of 0 or -inf."""

    opening: Tensor
    closing: Tensor
    following: Tensor

    def __init__(self, scheme: Scheme) -> None:
        super().__init__()
        allowed = {"opening": scheme.may_open, "closing": scheme.may_close, "following": scheme.may_follow}
        for name, flags in allowed.items():
            self.register_buffer(name, torch.where(torch.as_tensor(flags), 0.0, -math.inf), persistent=False)

    def forward(self, scores: Tensor, packing: Packing, must_open: Tensor | None = None) -> Tensor:
        """Changes `scores`, which is [states, packed tokens]. `must_open` is [tokens], in their own order."""
        closes = torch.ones_like(packing.order, dtype=torch.bool).index_fill_(0, packing.before, False).nonzero()[:, 0]
        scores[:, : packing.sizes[0]] += self.opening[:, None]
        scores.index_add_(1, closes, self.closing[:, None].expand(-1, len(closes)))
        if must_open is not None:
            forced = packing.places[must_open]
            scores.index_add_(1, forced, self.opening[:, None].expand(-1, len(forced)))
        return scores

    def decode(self, scores: Tensor, transitions: Tensor, packing: Packing, must_open: Tensor | None) -> Decoded:
        """The best valid path through packed scores, in the tokens' own order."""
        scores = self(scores, packing, must_open)
        transitions = transitions + (self.following if transitions.dim() == 2 else self.following[..., None])
        path = chain.best_path(scores, transitions, packing)
        found = chain.posterior(scores, transitions, packing, path)
        marginals = found.marginals.gather(0, path[None])[0]
        steps = functional.pad(found.pairs / marginals[packing.before].clamp(min=1e-30), (packing.sizes[0], 0), value=1)
        return Decoded(*(part.index_select(0, packing.places) for part in (path, marginals, steps)))


class Crf(nn.Module):
    """Scores are [packed tokens, states]."""

    scales: Tensor  # what each weight is multiplied by

    def __init__(self, scheme: Scheme) -> None:
        super().__init__()
        self.constraints, self._has_only_tags = Constraints(scheme), all(state[0] == "S" for state in scheme.states)
        self.weights = nn.Parameter(torch.zeros(len(scheme), len(scheme)))
        self.register_buffer("scales", torch.ones_like(self.weights))

    @property
    def transitions(self) -> Tensor:
        return self.weights * self.scales

    def precondition(self, packing: Packing, states: Tensor, damping: float) -> None:
        """As `SparseLinear.start` does."""
        counts = chain.count_steps(states, packing, len(self.weights)).to(self.weights.dtype)
        self.scales = step_scales(counts, counts.sum(1, keepdim=True).minimum(counts.sum(0)), damping)

    def loss(self, scores: Tensor, packing: Packing, states: Tensor, margin: float = 0.0) -> Tensor:
        """Summed. `states` is packed too. With a `margin` it is the softmax-margin loss of Gimpel and Smith."""
        scores = self.constraints(scores.T.clone(memory_format=torch.contiguous_format).float(), packing)
        if margin:
            scores.scatter_add_(0, states[None], scores.new_full((1, len(states)), -margin))
        return chain.path_loss(scores, self.transitions + self.constraints.following, packing, states)

    def forward(self, scores: Tensor, packing: Packing, must_open: Tensor | None = None) -> Decoded:
        scores = scores.T.clone(memory_format=torch.contiguous_format).float()
        if self._has_only_tags:  # any path is valid, and each token's likeliest tag makes the fewest errors
            likeliest = chain.marginals(scores, self.transitions, packing).T.contiguous().max(1)
            states, marginals = (part.index_select(0, packing.places) for part in (likeliest.indices, likeliest.values))
            return Decoded(states, marginals, marginals)
        return self.constraints.decode(scores, self.transitions, packing, must_open)
