"""The neural encoder: a residual stack of bidirectional LSTMs."""

from typing import Any

import torch
from torch import Tensor, nn


def reverse_within(sequences: Tensor, lengths: Tensor) -> Tensor:
    """Reverse each of [batch, position, ...] up to its length. The padding stays behind it."""
    positions = torch.arange(sequences.shape[1], device=sequences.device)
    mirrored = torch.where(positions < lengths[:, None], lengths[:, None] - 1 - positions, positions)
    rows = torch.arange(len(sequences), device=sequences.device)[:, None] * sequences.shape[1]
    return sequences.flatten(0, 1).index_select(0, (rows + mirrored).flatten()).view_as(sequences)


class SequenceDropout(nn.Dropout):
    """Drops the same features at every position of [batch, position, features].

    On a CPU, drawing a mask for each position would take a seventh of the training time.
    """

    def forward(self, input: Tensor) -> Tensor:
        return input * super().forward(torch.ones_like(input[:, :1])) if self.training else input


class Lstm(nn.LSTM):
    """On a CPU it keeps full precision under autocast, since many have no kernel for less."""

    def forward(self, input: Any, hx: Any = None) -> Any:
        with torch.autocast("cpu", enabled=False):
            return super().forward(input.to(self.weight_ih_l0.dtype), hx)


class Encoder(nn.Module):
    """Each direction is an LSTM of its own, so padding never reaches a real position and nothing is packed."""

    def __init__(self, input_size: int, hidden_size: int, layers: int, dropout: float) -> None:
        super().__init__()
        self.output_size = 2 * hidden_size
        sizes = [input_size] + [self.output_size] * (layers - 1)
        self.rightward = nn.ModuleList(Lstm(size, hidden_size, batch_first=True) for size in sizes)
        self.leftward = nn.ModuleList(Lstm(size, hidden_size, batch_first=True) for size in sizes)
        self.dropout = SequenceDropout(dropout)

    def forward(self, inputs: Tensor, lengths: Tensor) -> Tensor:
        """[batch, position, input size] to [batch, position, output size]."""
        for depth, (rightward, leftward) in enumerate(zip(self.rightward, self.leftward, strict=True)):
            from_right = reverse_within(leftward(reverse_within(inputs, lengths))[0], lengths)
            outputs = self.dropout(torch.cat([rightward(inputs)[0], from_right], 2))
            inputs = inputs + outputs if depth else outputs
        return inputs
