"""Which characters occur together in the dictionary's entries, however far apart: a sign of a shared field."""

from collections.abc import Iterable

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.models.layers.tables import TableModule
from hanlex.models.tasks.hanja.spelling_scores import PAIR_BASE, label_pairs


class Cooccurrence(TableModule):
    keys: Tensor  # [pairs] smaller label * PAIR_BASE + larger label, sorted
    counts: Tensor  # [pairs + 1], and zero for a pair never seen
    shares: Tensor  # [labels] scaled so that the product of two is their pair's count by chance

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("keys", torch.empty(0, dtype=torch.long))
        for name in ("counts", "shares"):
            self.register_buffer(name, torch.empty(0))

    def count(self, batches: Iterable[Tensor], labels: int) -> None:
        """Each batch is [entries, position], with labels from 1 and none in the padding."""
        pairs = [np.stack(label_pairs(batch.cpu().numpy(), 1)).reshape(2, -1) for batch in batches]
        low, high = torch.as_tensor(np.concatenate(pairs, 1), device=self.keys.device)
        low, high = low[low > 0], high[low > 0]
        self.keys, counts = (low * PAIR_BASE + high).unique(return_counts=True)
        self.counts = functional.pad(counts.float(), (0, 1))
        self.shares = torch.cat([low, high]).bincount(minlength=labels) / (2 * max(len(low), 1)) ** 0.5
