"""A linear chain of labels: its best path, its marginals and its likelihood, for many sequences at once.

Sequences are packed by time, longest first, and scores are [labels, tokens], so that each step works on one
contiguous slice and there is no padding. `transitions` is [from, to], or [from, to, tokens] if each token has its own.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import pairwise
from typing import Any, NamedTuple

import torch
from torch import Tensor

_VITERBI_CELLS = 2**18  # label pairs at once, which then stay in the cache
_SURE = 0.999  # 1, less room for rounding
_SMALLEST_SCALE = 1e-25


class Packing(NamedTuple):
    order: Tensor  # [tokens] the token that stands at each packed place
    places: Tensor  # [tokens] its inverse
    before: Tensor  # [tokens that open no sequence] the packed place of the token before each
    sizes: Sequence[int]  # how many sequences reach each step


class Posterior(NamedTuple):
    log_total: Tensor  # the sum of all sequences' log partition functions
    marginals: Tensor  # [labels, tokens]
    pairs: Tensor  # [from, to] expected counts, if they were asked for
    # step(places, previous labels, labels) is P(label | previous label) at each of those packed places.
    step: Callable[[Tensor, Tensor, Tensor], Tensor]


def pack(lengths: Tensor) -> Packing:
    lengths = lengths[lengths > 0]
    sizes = lengths.bincount(minlength=1).flip(0).cumsum(0).flip(0)[1:]  # [steps]
    longest_first = lengths.argsort(descending=True, stable=True)
    firsts = (lengths.cumsum(0) - lengths)[longest_first]  # [sequences]
    steps, sequences = steps_and_sequences(sizes)
    packed = torch.arange(len(steps), device=lengths.device)
    order = firsts[sequences] + steps
    places = torch.empty_like(order).scatter_(0, order, packed)
    before = packed[len(lengths) :] - sizes[steps[len(lengths) :] - 1]
    return Packing(order, places, before, sizes.tolist())


def steps_and_sequences(sizes: Tensor) -> tuple[Tensor, Tensor]:
    """Of each packed place. The longest sequence is number 0."""
    steps = torch.repeat_interleave(sizes)
    return steps, torch.arange(len(steps), device=sizes.device) - (sizes.cumsum(0) - sizes)[steps]


def best_path(scores: Tensor, transitions: Tensor, packing: Packing) -> Tensor:
    """[tokens] by Viterbi. Of equal scores the lower label wins."""
    best = scores.clone()
    tables = _by_step(transitions, packing)
    steps = best.split(list(packing.sizes), 1)
    width = max(_VITERBI_CELLS // len(scores) ** 2, 1)
    for previous, current, table in zip(_continuing(best[:, None], packing), steps[1:], tables[1:], strict=True):
        if current.shape[1] <= width or transitions.dim() == 3:
            current.add_((previous + table).amax(0))
        else:
            for part, reached in zip(previous.split(width, 2), current.split(width, 1), strict=True):
                reached.add_((part + table).amax(0))
    # Finding each step's origin again on the way back costs less than keeping an argmax for every label.
    by_token = best.T.contiguous()
    path = torch.empty_like(packing.order)
    steps = by_token.split(list(packing.sizes))
    labels = path.split(list(packing.sizes))
    continuing = _continuing(by_token, packing, 0)
    incoming = transitions.transpose(0, 1)
    incoming = incoming.contiguous() if transitions.dim() == 2 else incoming
    torch.argmax(steps[-1], 1, out=labels[-1])
    for step in range(len(steps) - 2, -1, -1):
        if transitions.dim() == 2:
            continuing[step].add_(incoming.index_select(0, labels[step + 1]))
        else:
            continuing[step].add_(tables[step + 1].gather(1, labels[step + 1].expand(len(scores), 1, -1))[:, 0].T)
        torch.argmax(steps[step], 1, out=labels[step])
    return path


def posterior(scores: Tensor, transitions: Tensor, packing: Packing, counts_pairs: bool = False) -> Posterior:
    """By forward-backward on scaled probabilities, or in log space where those would leave the range of floats."""
    with full_precision(scores):
        scaled = _scaled_posterior(scores, transitions, packing, counts_pairs)
        return scaled or _log_posterior(scores, transitions, packing, counts_pairs)


def full_precision(like: Tensor) -> AbstractContextManager[Any]:
    """Without autocast, whose rounding adds up over a sequence's steps."""
    kind = like.device.type
    return torch.autocast(kind, enabled=False) if torch.amp.is_autocast_available(kind) else nullcontext()


def likeliest_labels(marginals: Tensor) -> Tensor:
    """As `argmax(0)`, which is several times slower."""
    countdown = torch.arange(len(marginals), 0, -1, device=marginals.device, dtype=marginals.dtype)
    is_highest = (marginals - marginals.amax(0)).sign_().add_(1)  # 1 or 0
    return len(marginals) - is_highest.mul_(countdown[:, None]).amax(0).long()


def best_path_given(estimates: Posterior, scores: Tensor, transitions: Tensor, packing: Packing) -> Tensor:
    """As `best_path`, but searching only the sequences that the marginals leave in doubt.

    A token's doubt is 1 less its highest marginal.
    The path of the likeliest labels has a probability of at least 1 less the sum of their doubts. Any other path
    has at most the doubt of a token where it differs.
    """
    labels = torch.arange(len(scores), device=scores.device, dtype=estimates.marginals.dtype)
    path = (labels @ estimates.marginals.round()).long()
    doubts = 1 - estimates.marginals.amax(0)
    steps, sequences = steps_and_sequences(path.new_tensor(packing.sizes))
    zeros = doubts.new_zeros(packing.sizes[0])
    is_doubtful = zeros.index_add(0, sequences, doubts) + zeros.scatter_reduce(0, sequences, doubts, "amax") > _SURE
    doubtful = is_doubtful[sequences].nonzero()[:, 0]
    if len(doubtful):
        their_transitions = transitions if transitions.dim() == 2 else transitions.index_select(2, doubtful)
        their_packing = packing._replace(order=doubtful, sizes=steps[doubtful].bincount().tolist())
        path[doubtful] = best_path(scores.index_select(1, doubtful), their_transitions, their_packing)
    return path


def path_loss(scores: Tensor, transitions: Tensor, packing: Packing, path: Tensor) -> Tensor:
    """The negative log likelihood of the paths, summed."""
    return _PathLoss.apply(scores, transitions, packing, path)


def count_steps(path: Tensor, packing: Packing, labels: int) -> Tensor:
    """[from, to]."""
    pairs = path[packing.before] * labels + path[packing.sizes[0] :]
    return pairs.bincount(minlength=labels**2).view(labels, labels)


class _PathLoss(torch.autograd.Function):
    """The gradient is expected minus observed counts, which is several times faster than autograd through the steps."""

    @staticmethod
    def forward(context: Any, scores: Tensor, transitions: Tensor, packing: Packing, path: Tensor) -> Tensor:
        log_total, score_gradient, pairs, _ = posterior(scores, transitions, packing, counts_pairs=True)
        observed = count_steps(path, packing, len(scores))
        score_gradient.scatter_add_(0, path[None], score_gradient.new_full((1, len(path)), -1.0))
        context.save_for_backward(score_gradient, pairs - observed)
        gold_score = scores.gather(0, path[None]).sum(dtype=log_total.dtype)
        gold_score += (transitions.masked_fill(observed == 0, 0.0).to(log_total.dtype) * observed).sum()
        return (log_total - gold_score).to(scores.dtype)

    @staticmethod
    def backward(context: Any, output_gradient: Tensor) -> tuple[Tensor, Tensor, None, None]:
        score_gradient, pairs = context.saved_tensors
        return score_gradient.mul_(output_gradient), pairs * output_gradient, None, None


def _scaled_posterior(scores: Tensor, transitions: Tensor, packing: Packing, counts_pairs: bool) -> Posterior | None:
    sizes = list(packing.sizes)
    sequence_count = packing.sizes[0]
    is_shared = transitions.dim() == 2
    highest_scores = scores.amax(0)
    highest_transition = transitions.amax()
    transition_weights = (transitions - highest_transition).exp_()
    backward = (scores - highest_scores).exp_()
    forward = torch.empty_like(backward)
    scales = torch.empty_like(highest_scores)
    tables = _by_step(transition_weights, packing)
    incoming = transition_weights.T.contiguous() if is_shared else transition_weights
    weights = backward.split(sizes, 1)
    continued = [forward[:, :0], *_continuing(forward, packing)]
    for step, (alpha, scale) in enumerate(zip(forward.split(sizes, 1), scales.split(sizes), strict=True)):
        reached = weights[step]
        if step:
            previous = continued[step]
            reached = (incoming.mm(previous) if is_shared else (previous[:, None] * tables[step]).sum(0)).mul_(reached)
        torch.div(reached, torch.sum(reached, 0, out=scale), out=alpha)
    if not scales.min() > _SMALLEST_SCALE:
        return None

    # Going back, `backward` takes in all that follows each token, and `forward` becomes the marginals.
    backward /= scales
    pairs = transition_weights.new_zeros(transition_weights.shape[:2])
    earlier_weights = _continuing(backward, packing)
    for step in range(len(sizes) - 1, 0, -1):
        alpha = continued[step]
        following = weights[step]
        beta = transition_weights.mm(following) if is_shared else (tables[step] * following).sum(1)
        if counts_pairs and is_shared:
            pairs.addmm_(alpha, following.T)
        elif counts_pairs:
            pairs += (alpha[:, None] * tables[step] * following).sum(2)
        alpha.mul_(beta)
        earlier_weights[step - 1].mul_(beta)
    if not math.isfinite(forward[:, :sequence_count].sum() + pairs.sum()):
        return None
    wide_float = _widest_float(scores)
    log_total = (
        scales.log_().sum(dtype=wide_float)
        + highest_scores.sum(dtype=wide_float)
        + highest_transition.to(wide_float) * len(packing.before)
    )

    def step_probability(places: Tensor, earlier: Tensor, later: Tensor) -> Tensor:
        onward = incoming.index_select(1, earlier) if is_shared else transition_weights[earlier, :, places].T
        onward *= backward.index_select(1, places)
        return onward.gather(0, later[None])[0] / onward.sum(0).clamp(min=_SMALLEST_SCALE)

    return Posterior(log_total, forward, pairs * transition_weights if is_shared else pairs, step_probability)


def _log_posterior(scores: Tensor, transitions: Tensor, packing: Packing, counts_pairs: bool) -> Posterior:
    sizes = list(packing.sizes)
    wide_float = _widest_float(scores)
    forward = scores.to(wide_float, copy=True)
    backward = torch.zeros_like(scores, dtype=wide_float)
    alphas = forward.split(sizes, 1)
    betas = backward.split(sizes, 1)
    emissions = scores.split(sizes, 1)
    tables = _by_step(transitions, packing)
    totals = forward.new_empty(sizes[0])
    for step, alpha in enumerate(alphas):
        if step:
            alpha += (alphas[step - 1][:, None, : sizes[step]] + tables[step]).logsumexp(0)
        totals[: sizes[step]] = alpha.logsumexp(0)
    pairs = forward.new_zeros(transitions.shape[:2])
    for step in range(len(sizes) - 1, 0, -1):
        onward = tables[step] + (betas[step] + emissions[step])
        betas[step - 1][:, : sizes[step]] = onward.logsumexp(1)
        if counts_pairs:
            pairs += (alphas[step - 1][:, None, : sizes[step]] + onward - totals[: sizes[step]]).exp().sum(2)

    def step_probability(places: Tensor, earlier: Tensor, later: Tensor) -> Tensor:
        moves = transitions[earlier] if transitions.dim() == 2 else transitions[earlier, :, places]
        onward = (moves.T + backward[:, places] + scores[:, places]).softmax(0).nan_to_num(0.0)
        return onward.gather(0, later[None])[0].to(scores.dtype)

    marginals = (forward + backward).softmax(0).to(scores.dtype)
    return Posterior(totals.sum(), marginals, pairs.to(scores.dtype), step_probability)


def _continuing(packed: Tensor, packing: Packing, dim: int = -1) -> Sequence[Tensor]:
    """For each step but the last, a view of the sequences that go on. One split is much faster than many slices."""
    parts = [part for size, following in pairwise(packing.sizes) for part in (following, size - following)]
    return packed.split([*parts, packing.sizes[-1]], dim)[:-1:2]


def _by_step(transitions: Tensor, packing: Packing) -> Sequence[Tensor]:
    if transitions.dim() == 2:
        return [transitions[..., None]] * len(packing.sizes)
    return transitions.split(list(packing.sizes), 2)


def _widest_float(like: Tensor) -> torch.dtype:
    return torch.float32 if like.device.type == "mps" else torch.float64
