"""What the beam searches return."""

from typing import NamedTuple

import torch
from torch import Tensor

from hanlex.models.layers.path_arrays import BLANK, PathArrays


class Paths(NamedTuple):
    labels: Tensor  # [batch, beam, source position]; a unit's label stands at its first position
    scores: Tensor  # [batch, beam] log scores, -inf where a source has fewer paths than the beam is wide

    @classmethod
    def of(cls, arrays: PathArrays, device: torch.device) -> "Paths":
        return cls(torch.as_tensor(arrays.labels, device=device), torch.as_tensor(arrays.scores, device=device))

    def arrays(self) -> PathArrays:
        return PathArrays(self.labels.cpu().numpy(), self.scores.float().cpu().numpy())


def trace_back(labels: Tensor, origins: Tensor, lengths: Tensor) -> Tensor:
    """From tables of [batch, source symbols covered, beam]. An origin is (size - 1) * beam + the parent's slot."""
    batch, positions, beam = labels.shape
    paths = labels.new_full((batch, beam, positions), BLANK)
    end = lengths[:, None].expand(batch, beam)
    slot = torch.arange(beam, device=labels.device).expand(batch, beam)
    for _ in range(positions - 1):
        origin, label = (table.view(batch, -1).gather(1, end * beam + slot) for table in (origins, labels))
        start = (end - 1 - origin // beam).clamp(min=0)
        slot = origin % beam
        # A path that is already complete writes to a spare last position.
        paths.scatter_(2, start.masked_fill(end == 0, positions - 1)[..., None], label[..., None])
        end = start
    return paths[..., :-1]
