"""A linear chain of labels: its best path, its marginals and its likelihood, for many sequences at once.

Sequences are packed by time, longest first, and scores are [labels, tokens], so that each step works on one
contiguous slice and there is no padding. `transitions` is [from, to], or [from, to, tokens] if each token has its own.
"""

import math
from collections.abc import Callable, Sequence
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
    # From packed places, the label before each and a label for each, to the latter's probability given the former.
    step: Callable[[Tensor, Tensor, Tensor], Tensor]


def pack(lengths: Tensor) -> Packing:
    lengths = lengths[lengths > 0]
    sizes = lengths.bincount(minlength=1).flip(0).cumsum(0).flip(0)[1:]
    firsts = (lengths.cumsum(0) - lengths)[lengths.argsort(descending=True, stable=True)]
    steps, sequences = steps_and_sequences(sizes)
    packed, order = torch.arange(len(steps), device=lengths.device), firsts[sequences] + steps
    before = packed[len(lengths) :] - sizes[steps[len(lengths) :] - 1]
    return Packing(order, torch.empty_like(order).scatter_(0, order, packed), before, sizes.tolist())


def steps_and_sequences(sizes: Tensor) -> tuple[Tensor, Tensor]:
    """Of each packed place. The longest sequence is number 0."""
    steps = torch.repeat_interleave(sizes)
    return steps, torch.arange(len(steps), device=sizes.device) - (sizes.cumsum(0) - sizes)[steps]


def best_path(scores: Tensor, transitions: Tensor, packing: Packing) -> Tensor:
    """[tokens] by Viterbi. Of equal scores the lower label wins."""
    best, tables = scores.clone(), _by_step(transitions, packing)
    steps, width = best.split(list(packing.sizes), 1), max(_VITERBI_CELLS // len(scores) ** 2, 1)
    for previous, current, table in zip(_going_on(best[:, None], packing), steps[1:], tables[1:], strict=True):
        if current.shape[1] <= width or transitions.dim() == 3:
            current.add_((previous + table).amax(0))
        else:
            for part, reached in zip(previous.split(width, 2), current.split(width, 1), strict=True):
                reached.add_((part + table).amax(0))
    # Finding each step's origin again on the way back costs less than keeping an argmax for every label.
    by_token, path = best.T.contiguous(), torch.empty_like(packing.order)
    steps, labels = by_token.split(list(packing.sizes)), path.split(list(packing.sizes))
    going_on, into = _going_on(by_token, packing, 0), transitions.transpose(0, 1)
    into = into.contiguous() if transitions.dim() == 2 else into
    torch.argmax(steps[-1], 1, out=labels[-1])
    for step in range(len(steps) - 2, -1, -1):
        if transitions.dim() == 2:
            going_on[step].add_(into.index_select(0, labels[step + 1]))
        else:
            going_on[step].add_(tables[step + 1].gather(1, labels[step + 1].expand(len(scores), 1, -1))[:, 0].T)
        torch.argmax(steps[step], 1, out=labels[step])
    return path


def posterior(scores: Tensor, transitions: Tensor, packing: Packing, counts_pairs: bool = False) -> Posterior:
    """By forward-backward on scaled probabilities, or in log space where those would leave the range of floats."""
    found = _scaled_posterior(scores, transitions, packing, counts_pairs)
    return found or _log_posterior(scores, transitions, packing, counts_pairs)


def likeliest_labels(marginals: Tensor) -> Tensor:
    """As `argmax(0)`, which is several times slower."""
    countdown = torch.arange(len(marginals), 0, -1, device=marginals.device, dtype=marginals.dtype)
    return len(marginals) - (marginals - marginals.amax(0)).sign_().add_(1).mul_(countdown[:, None]).amax(0).long()


def best_path_given(found: Posterior, scores: Tensor, transitions: Tensor, packing: Packing) -> Tensor:
    """As `best_path`, but searching only the sequences that the marginals leave in doubt.

    The path of the likeliest labels has a probability of at least 1 less the sum of their doubts. Any other path
    has at most the doubt of a token where it differs.
    """
    labels = torch.arange(len(scores), device=scores.device, dtype=found.marginals.dtype)
    path, doubts = (labels @ found.marginals.round()).long(), 1 - found.marginals.amax(0)
    steps, sequences = steps_and_sequences(path.new_tensor(packing.sizes))
    zeros = doubts.new_zeros(packing.sizes[0])
    is_doubtful = zeros.index_add(0, sequences, doubts) + zeros.scatter_reduce(0, sequences, doubts, "amax") > _SURE
    if len(open_ := is_doubtful[sequences].nonzero()[:, 0]):
        own = transitions if transitions.dim() == 2 else transitions.index_select(2, open_)
        part = packing._replace(order=open_, sizes=steps[open_].bincount().tolist())
        path[open_] = best_path(scores.index_select(1, open_), own, part)
    return path


def path_loss(scores: Tensor, transitions: Tensor, packing: Packing, path: Tensor) -> Tensor:
    """The negative log likelihood of the paths, summed."""
    return _PathLoss.apply(scores, transitions, packing, path)


def count_steps(path: Tensor, packing: Packing, labels: int) -> Tensor:
    """[from, to]."""
    return (path[packing.before] * labels + path[packing.sizes[0] :]).bincount(minlength=labels**2).view(labels, labels)


class _PathLoss(torch.autograd.Function):
    """The gradient is expected minus observed counts, which is several times faster than autograd through the steps."""

    @staticmethod
    def forward(context: Any, scores: Tensor, transitions: Tensor, packing: Packing, path: Tensor) -> Tensor:
        log_total, surplus, pairs, _ = posterior(scores, transitions, packing, counts_pairs=True)
        observed = count_steps(path, packing, len(scores))
        surplus.scatter_add_(0, path[None], surplus.new_full((1, len(path)), -1.0))
        context.save_for_backward(surplus, pairs - observed)
        true = scores.gather(0, path[None]).sum(dtype=log_total.dtype)
        true += (transitions.masked_fill(observed == 0, 0.0).to(log_total.dtype) * observed).sum()
        return (log_total - true).to(scores.dtype)

    @staticmethod
    def backward(context: Any, outer: Tensor) -> tuple[Tensor, Tensor, None, None]:
        surplus, pairs = context.saved_tensors
        return surplus.mul_(outer), pairs * outer, None, None


def _scaled_posterior(scores: Tensor, transitions: Tensor, packing: Packing, counts_pairs: bool) -> Posterior | None:
    sizes, opening, is_shared = list(packing.sizes), packing.sizes[0], transitions.dim() == 2
    tops, highest = scores.amax(0), transitions.amax()
    moves, ahead = (transitions - highest).exp_(), (scores - tops).exp_()
    behind, scales, tables = torch.empty_like(ahead), torch.empty_like(tops), _by_step(moves, packing)
    arrivals = moves.T.contiguous() if is_shared else moves
    weights, continued = ahead.split(sizes, 1), [behind[:, :0], *_going_on(behind, packing)]
    for step, (alpha, scale) in enumerate(zip(behind.split(sizes, 1), scales.split(sizes), strict=True)):
        reached = weights[step]
        if step:
            previous = continued[step]
            reached = (arrivals.mm(previous) if is_shared else (previous[:, None] * tables[step]).sum(0)).mul_(reached)
        torch.div(reached, torch.sum(reached, 0, out=scale), out=alpha)
    if not scales.min() > _SMALLEST_SCALE:
        return None

    # Going back, `ahead` takes in all that follows each token, and `behind` becomes the marginals.
    ahead /= scales
    pairs, earlier_weights = moves.new_zeros(moves.shape[:2]), _going_on(ahead, packing)
    for step in range(len(sizes) - 1, 0, -1):
        alpha, following = continued[step], weights[step]
        beta = moves.mm(following) if is_shared else (tables[step] * following).sum(1)
        if counts_pairs and is_shared:
            pairs.addmm_(alpha, following.T)
        elif counts_pairs:
            pairs += (alpha[:, None] * tables[step] * following).sum(2)
        alpha.mul_(beta)
        earlier_weights[step - 1].mul_(beta)
    if not math.isfinite(behind[:, :opening].sum() + pairs.sum()):
        return None
    exact = _widest_float(scores)
    log_total = scales.log_().sum(dtype=exact) + tops.sum(dtype=exact) + highest.to(exact) * len(packing.before)

    def step_probability(places: Tensor, earlier: Tensor, later: Tensor) -> Tensor:
        onward = arrivals.index_select(1, earlier) if is_shared else moves[earlier, :, places].T
        onward *= ahead.index_select(1, places)
        return onward.gather(0, later[None])[0] / onward.sum(0).clamp(min=_SMALLEST_SCALE)

    return Posterior(log_total, behind, pairs * moves if is_shared else pairs, step_probability)


def _log_posterior(scores: Tensor, transitions: Tensor, packing: Packing, counts_pairs: bool) -> Posterior:
    sizes, exact = list(packing.sizes), _widest_float(scores)
    behind, ahead = scores.to(exact, copy=True), torch.zeros_like(scores, dtype=exact)
    alphas, betas, own, tables = (
        *(part.split(sizes, 1) for part in (behind, ahead, scores)),
        _by_step(transitions, packing),
    )
    totals = behind.new_empty(sizes[0])
    for step, alpha in enumerate(alphas):
        if step:
            alpha += (alphas[step - 1][:, None, : sizes[step]] + tables[step]).logsumexp(0)
        totals[: sizes[step]] = alpha.logsumexp(0)
    pairs = behind.new_zeros(transitions.shape[:2])
    for step in range(len(sizes) - 1, 0, -1):
        onward = tables[step] + (betas[step] + own[step])
        betas[step - 1][:, : sizes[step]] = onward.logsumexp(1)
        if counts_pairs:
            pairs += (alphas[step - 1][:, None, : sizes[step]] + onward - totals[: sizes[step]]).exp().sum(2)

    def step_probability(places: Tensor, earlier: Tensor, later: Tensor) -> Tensor:
        moves = transitions[earlier] if transitions.dim() == 2 else transitions[earlier, :, places]
        onward = (moves.T + ahead[:, places] + scores[:, places]).softmax(0).nan_to_num(0.0)
        return onward.gather(0, later[None])[0].to(scores.dtype)

    return Posterior(
        totals.sum(), (behind + ahead).softmax(0).to(scores.dtype), pairs.to(scores.dtype), step_probability
    )


def _going_on(packed: Tensor, packing: Packing, dim: int = -1) -> Sequence[Tensor]:
    """For each step but the last, a view of the sequences that go on. One split is much faster than many slices."""
    parts = [part for size, following in pairwise(packing.sizes) for part in (following, size - following)]
    return packed.split([*parts, packing.sizes[-1]], dim)[:-1:2]


def _by_step(transitions: Tensor, packing: Packing) -> Sequence[Tensor]:
    if transitions.dim() == 2:
        return [transitions[..., None]] * len(packing.sizes)
    return transitions.split(list(packing.sizes), 2)


def _widest_float(like: Tensor) -> torch.dtype:
    return torch.float32 if like.device.type == "mps" else torch.float64
