"""Which word of a sentence each word of its translation comes from: IBM models 1 and 2, and the HMM.

Everything is [sentences, sources, targets] and padded. `emissions` is the probability of a target word given a source
word, and 0 at padding. `empty` is [sentences, targets]: its probability given no word, and 1 at padding.
"""

import torch
from torch import Tensor
from torch.nn import functional

JUMPS = 10  # longer ones share a weight
DISTANCES = 20  # bins of the distance from the diagonal


def diagonal_bins(source_lengths: Tensor, target_lengths: Tensor, shape: torch.Size) -> Tensor:
    sources, targets = (
        (torch.arange(size, device=lengths.device) + 0.5) / lengths[:, None]
        for size, lengths in ((shape[1], source_lengths), (shape[2], target_lengths))
    )
    return ((sources[:, :, None] - targets[:, None]).abs() * DISTANCES).long().clamp(max=DISTANCES - 1)


def independent_links(emissions: Tensor, empty: Tensor, priors: Tensor, null: float) -> tuple[Tensor, Tensor]:
    """Models 1 and 2: the links' posteriors and the log likelihood. `priors` need not add up to 1."""
    priors = priors * (emissions > 0)
    joint = emissions * priors * ((1 - null) / priors.sum(1, keepdim=True).clamp(min=1e-30))
    totals = joint.sum(1) + null * empty
    return joint / totals[:, None], totals.log()[emissions[:, 0] > 0].sum()


def chained_links(
    emissions: Tensor, empty: Tensor, jumps: Tensor, null: float, anchored: bool = False
) -> tuple[Tensor, Tensor, Tensor]:
    """The HMM of Vogel, Ney and Tillmann, where a word with no source keeps the place of the one before it.

    Gives the posteriors, the log likelihood, and the expected count of each of [2 * JUMPS + 1] jumps.
    An `anchored` path jumps in from before the first source word, and is weighed by its jump to behind the last.
    Any other starts on the first word, and ends anywhere.
    """
    is_target = (emissions[:, 0] > 0).T
    if anchored:
        emissions = functional.pad(emissions, (0, 0, 1, 0))
    is_source = emissions[:, :, 0] > 0
    places = torch.arange(emissions.shape[1], device=emissions.device)
    bins = (places - places[:, None]).clamp(-JUMPS, JUMPS) + JUMPS  # [from, to]
    bin_sizes = bins.new_zeros(len(bins), len(jumps)).scatter_add_(1, bins, torch.ones_like(bins))
    moves = jumps[bins] / bin_sizes.gather(1, bins)
    leaving = (1 - null) / (is_source.to(moves.dtype) @ moves.T)  # [sentences, from]
    steps = emissions.permute(2, 0, 1).contiguous()
    stays = torch.where(is_target, null * empty.T, 1.0)[..., None]
    arrived = torch.empty_like(steps)
    before = torch.empty_like(steps)
    scales = torch.empty_like(stays)
    state = (places == 0).to(steps.dtype).expand_as(leaving)  # the first word jumps from the first place
    for step in range(len(steps)):
        torch.mul(state, leaving, out=before[step])
        torch.mul(before[step] @ moves, steps[step], out=arrived[step])
        state = torch.addcmul(arrived[step], state, stays[step])
        state = state / torch.sum(state, 1, keepdim=True, out=scales[step])
    ahead = torch.ones_like(leaving)
    likelihood = scales.log().sum()
    if anchored:
        endings = jumps[(is_source.sum(1, keepdim=True) + 1 - places).clamp(-JUMPS, JUMPS) + JUMPS]
        ended = (state * endings).sum(1, keepdim=True)
        ahead = endings / ended
        likelihood += ended.log().sum()
    after = torch.empty_like(steps)
    for step in range(len(steps) - 1, -1, -1):
        torch.div(ahead, scales[step], out=after[step])
        ahead = torch.addcmul(after[step] * stays[step], (after[step] * steps[step]) @ moves.T, leaving)
    taken = before.flatten(0, 1).T @ (after * steps).flatten(0, 1) * moves
    counts = torch.zeros_like(jumps).index_add_(0, bins.flatten(), taken.flatten())
    return (arrived * after).permute(1, 2, 0)[:, int(anchored) :], likelihood, counts


def grow_diagonally(forward: Tensor, backward: Tensor) -> Tensor:
    """Koehn's grow-diag-final-and on two sets of links, but adding all the neighbours of one step at once."""
    links = forward & backward
    either = forward | backward
    while True:
        is_near = torch.max_pool2d(links[:, None].float(), 3, 1, 1)[:, 0] > 0
        is_free = ~links.any(2, keepdim=True) | ~links.any(1, keepdim=True)
        if not (added := either & is_near & is_free).any():
            return links | (either & ~links.any(2, keepdim=True) & ~links.any(1, keepdim=True))
        links = links | added
