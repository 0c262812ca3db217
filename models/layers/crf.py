"""A conditional random field (Lafferty et al.) over the states of a span scheme, given a score for each token."""

import math
from typing import NamedTuple

import torch
from torch import Tensor, nn

from hanlex.models.layers import chain
from hanlex.models.layers.chain import Packing
from hanlex.models.layers.sparse_linear import step_scales
from hanlex.text.sentences import OUTSIDE
from hanlex.text.span_scheme import POSITIONS, Scheme


class Decoded(NamedTuple):
    """Each is [tokens], not packed. A span's probability is its first marginal times the others' `given_previous`."""

    states: Tensor
    marginals: Tensor
    given_previous: Tensor


class Constraints(nn.Module):
    """Which states may open and close a sequence and follow each other, as scores of 0 or -inf."""

    opening: Tensor
    closing: Tensor
    following: Tensor
    continuation: Tensor  # [states] in BIO, the state that continues each, or else O
    by_position: Tensor  # [4] a segmenter's state for each of `POSITIONS`

    def __init__(self, scheme: Scheme) -> None:
        super().__init__()
        allowed = {"opening": scheme.may_open, "closing": scheme.may_close, "following": scheme.may_follow}
        for name, flags in allowed.items():
            self.register_buffer(name, torch.where(torch.as_tensor(flags), 0.0, -math.inf), persistent=False)
        positions = [state[0] for state in scheme.states]
        self.has_gaps = OUTSIDE in positions
        self.has_only_tags = set(positions) == {"S"}
        self.ends_unmarked = scheme.notation == "bio"
        continuation = (scheme.may_follow & ~scheme.may_open).argmax(1) if len(scheme) else []
        self.register_buffer("continuation", torch.as_tensor(continuation), persistent=False)
        by_position = [positions.index(position) if position in positions else 0 for position in POSITIONS]
        self.register_buffer("by_position", torch.tensor(by_position), persistent=False)

    def forward(self, scores: Tensor, packing: Packing, must_open: Tensor | None = None) -> Tensor:
        """Changes `scores`, which is [states, packed tokens]. `must_open` is [tokens], in their own order."""
        is_last = torch.ones_like(packing.order, dtype=torch.bool).index_fill_(0, packing.before, False)
        closes = is_last.nonzero()[:, 0]
        scores[:, : packing.sizes[0]] += self.opening[:, None]
        scores.index_add_(1, closes, self.closing[:, None].expand(-1, len(closes)))
        if must_open is not None:
            forced = packing.places[must_open]
            scores.index_add_(1, forced, self.opening[:, None].expand(-1, len(forced)))
        return scores

    def decode(self, scores: Tensor, transitions: Tensor, packing: Packing, must_open: Tensor | None) -> Decoded:
        """A valid path through packed scores, by Viterbi where spans have gaps between them."""
        scores = self(scores, packing, must_open)
        transitions = transitions + (self.following if transitions.dim() == 2 else self.following[..., None])
        posterior = chain.posterior(scores, transitions, packing)
        if self.has_gaps:
            path = chain.best_path_given(posterior, scores, transitions, packing)
        else:
            path = self._likeliest(posterior.marginals, packing)
        marginals = posterior.marginals.gather(0, path[None])[0]
        given_previous = torch.ones_like(scores[0])
        previous_states = path[packing.before]
        next_states = path[packing.sizes[0] :]
        # In BIO a span has not ended until the next token fails to continue it, and that step counts too.
        continuing = self.continuation[previous_states] if self.ends_unmarked else next_states
        inside_spans = (self.opening[continuing] < 0).nonzero()[:, 0]
        if len(inside_spans):
            places = inside_spans + packing.sizes[0]
            lasts = packing.before[inside_spans]
            goes_on = posterior.step(places, previous_states[inside_spans], continuing[inside_spans])
            given_previous[places] = goes_on
            if self.ends_unmarked:
                ending = torch.where(next_states[inside_spans] == continuing[inside_spans], 1.0, 1 - goes_on)
                marginals[lasts] = marginals[lasts] * ending
                given_previous[lasts] = given_previous[lasts] * ending
        return Decoded(*(part.index_select(0, packing.places) for part in (path, marginals, given_previous)))

    def _likeliest(self, marginals: Tensor, packing: Packing) -> Tensor:
        """Any choice of tags, or of word boundaries, is valid. Taking each by its marginal makes the fewest errors."""
        if self.has_only_tags:
            return chain.likeliest_labels(marginals)
        opens = (self.opening == 0).to(marginals.dtype) @ marginals > 0.5
        closes = torch.ones_like(opens).index_copy_(0, packing.before, opens[packing.sizes[0] :])
        return self.by_position[opens + 2 * closes]  # as `POSITIONS` is ordered


class Crf(nn.Module):
    """The transition weights, the loss and decoding. Scores are [packed tokens, states]."""

    scales: Tensor  # what each weight is multiplied by

    def __init__(self, scheme: Scheme) -> None:
        super().__init__()
        self.constraints = Constraints(scheme)
        self.weights = nn.Parameter(torch.zeros(len(scheme), len(scheme)))
        self.register_buffer("scales", torch.ones_like(self.weights))

    @property
    def transitions(self) -> Tensor:
        return self.weights * self.scales

    def precondition(self, packing: Packing, states: Tensor, damping: float) -> None:
        """Scales each transition's weight by how often it occurs, so that L-BFGS needs fewer iterations."""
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
        with chain.full_precision(scores):
            return self.constraints.decode(scores, self.transitions, packing, must_open)
