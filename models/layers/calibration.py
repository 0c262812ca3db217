"""From a classifier's scores to probabilities, by one temperature."""

import torch
from torch import Tensor, nn
from torch.nn import functional


class Calibration(nn.Module):
    scale: Tensor

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("scale", torch.tensor(1.0))

    def fit(self, scores: Tensor, labels: Tensor) -> None:
        """The likeliest scale for held-out cases. As in Platt's method the targets are softened, so it is finite."""
        smoothing = 1 / (len(labels) + 2)
        targets = functional.one_hot(labels, scores.shape[1]) * (1 - smoothing) + smoothing / scores.shape[1]
        low, high = -8.0, 8.0  # the log of the scale; the loss is convex, so bisect its slope
        for _ in range(24):
            self.scale = scores.new_tensor((low + high) / 2).exp()
            is_too_sure = ((self(scores).exp() - targets) * scores).sum() > 0
            low, high = (low, (low + high) / 2) if is_too_sure else ((low + high) / 2, high)

    def forward(self, scores: Tensor) -> Tensor:
        """[cases, labels] log probabilities."""
        return (scores * self.scale).log_softmax(1)
