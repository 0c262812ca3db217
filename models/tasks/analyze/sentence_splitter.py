"""Which words of a paragraph end a sentence: maximum entropy over their neighbours and the verdict of the rules."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.models.layers.maxent import Maxent
from hanlex.models.tasks.analyze.passages import Passage
from hanlex.models.tasks.analyze.sentence_ends import SentenceEnds
from hanlex.text.key_index import Integers

_ITERATIONS, _VARIANCE = 80, 1.0


class SentenceSplitter(SentenceEnds, nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.classifier = Maxent(2, variance=_VARIANCE)

    def learn(self, paragraphs: Sequence[Passage], lengths: Sequence[int]) -> None:
        """`lengths` are those of all the sentences, in words."""
        hashes, places, _ = self._candidates(paragraphs)
        keys = self._tensor(hashes)
        is_end = self._tensor(np.isin(places + 1, np.cumsum(lengths)))
        if is_end.any() and not is_end.all():
            self.classifier.fit(keys, is_end.long(), _ITERATIONS)

    @property
    def has_learnt(self) -> bool:
        return bool(len(self.classifier.keys))

    def ends_sentence(self, keys: Integers) -> np.ndarray:
        return self.classifier.scores(self._tensor(keys)).argmax(1).bool().cpu().numpy()

    def runner_tables(self) -> dict[str, np.ndarray]:
        """[features + 1, 2] weights. The last row is for unknown features."""
        linear = self.classifier.linear
        return {"weights": linear.table(linear.scaled().detach()).cpu().numpy()} if self.has_learnt else {}

    def _tensor(self, array: np.ndarray) -> Tensor:
        return torch.as_tensor(array, device=self.classifier.keys.device)
