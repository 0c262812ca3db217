"""From a classifier's scores to probabilities."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.layers.tables import TableModule

_RARITY_POWERS = (0.0, 0.1, 0.2, 0.3, 0.45, 0.6)
_MACRO_WEIGHT = 0.25  # beside micro F1, which is the main metric


class Calibration(nn.Module):
    """For classes that exclude each other: one temperature."""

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


class LabelCalibration(TableModule):
    """For labels that are independent of each other: Platt's sigmoid, and the probability at which each applies."""

    scale: Tensor
    offsets: Tensor  # [labels]
    thresholds: Tensor  # [labels]
    fewest: Tensor  # labels that a text gets: 1 if every training text had one, else 0

    def __init__(self, labels: int = 0, fewest: int = 0) -> None:
        super().__init__()
        self.register_buffer("scale", torch.tensor(1.0))
        self.register_buffer("offsets", torch.zeros(labels))
        self.register_buffer("thresholds", torch.full((labels,), 0.5))
        self.register_buffer("fewest", torch.tensor(fewest))

    def fit(self, scores: Tensor, members: Tensor) -> None:
        """One slope for all labels. A weak prior keeps it finite, and rare labels' offsets near the common one."""
        values = scores.new_zeros(scores.shape[1] + 2, requires_grad=True)  # log slope, common offset, own offsets
        optimizer = torch.optim.LBFGS([values], max_iter=100, line_search_fn="strong_wolfe")

        def loss() -> Tensor:
            optimizer.zero_grad()
            logits = scores.detach() * values[0].exp() + values[1] + values[2:]
            total = functional.binary_cross_entropy_with_logits(logits, members, reduction="sum")
            total = total + values.square().sum() / 2
            total.backward()
            return total

        with torch.enable_grad():
            optimizer.step(loss)
        self.scale, self.offsets = values[0].detach().exp(), (values[1] + values[2:]).detach()

    def choose_thresholds(self, probabilities: Tensor, members: Tensor) -> None:
        """For micro and macro F1. Rarer labels get lower ones by a rule, as dev has few of each."""
        sizes = members.sum(0)
        relative = (sizes + 1) / ((sizes + 1).square().sum() / (sizes + 1).sum())
        first = functional.one_hot(probabilities.argmax(1), len(sizes)).bool() & bool(self.fewest)

        def merit(thresholds: Tensor) -> float:
            found = probabilities >= thresholds
            found |= first & ~found.any(1, keepdim=True)
            right, total = 2 * (found * members).sum(0), found.sum(0) + sizes
            macro = (right / total.clamp(min=1)).sum() / total.count_nonzero().clamp(min=1)
            return float(right.sum() / total.sum().clamp(min=1) + _MACRO_WEIGHT * macro)

        # Of equals the first wins, which is the nearest to one half for all.
        levels = sorted((level / 100 for level in range(4, 91)), key=lambda level: abs(level - 0.5))
        tried = ((level * relative**power).clamp(max=0.95) for power in _RARITY_POWERS for level in levels)
        self.thresholds = max(tried, key=merit)

    def forward(self, scores: Tensor) -> Tensor:
        """[cases, labels] log probabilities."""
        return functional.logsigmoid(scores * self.scale + self.offsets)
