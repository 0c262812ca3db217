"""Word alignment by the HMM, with a frozen multilingual encoder's opinion of each link.

Two words are compared by their vectors in context, as Dou and Neubig do. The geometric mean of the softmax over each
side multiplies the HMM's emissions, so word order and the corpus's own counts still have their say.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from torch import Tensor
from torch.nn import functional
from torch.nn.utils.rnn import pad_sequence

from hanlex.data.records.parallel import Parallel
from hanlex.models.encoding.frozen_vectors import FrozenVectors
from hanlex.models.layers.tables import length_mask
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.align.aligner import Aligner, AlignerSettings
from hanlex.models.tasks.align.word_keys import Words
from hanlex.text.vocabulary import lengths_of

_FAR_BELOW = -1e4  # any similarity


@dataclass
class TransformerAlignerSettings(AlignerSettings):
    """The encoder.

    Args:
        pretrained: A multilingual encoder on the Hugging Face Hub, or its folder.
        depth: The layer whose vectors are compared.
        sharpness: Cosines are multiplied by this before the softmax.
        encoder_weight: The power to which the encoder's probabilities are raised. With 0 this is `hmm`.
    """

    pretrained: str
    depth: int
    sharpness: float
    encoder_weight: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1, 100, "depth")
        require_between(self, 0, 1000, "sharpness")
        require_between(self, 0, 5, "encoder_weight")


class Transformer(Aligner):
    Settings = TransformerAlignerSettings
    settings: TransformerAlignerSettings
    lists_unlabelled = False  # they would all have to be encoded
    adjustable = (*Aligner.adjustable, "sharpness", "encoder_weight")

    def __init__(self, settings: TransformerAlignerSettings) -> None:
        super().__init__(settings)
        self.encoder = FrozenVectors()

    def stages(self, train: Sequence[Parallel], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        self.encoder.freeze(self.settings.pretrained, self.settings.depth)
        yield from super().stages(train, dev, unlabelled)

    def link_priors(self, words: Sequence[Words]) -> Tensor:
        """1 is what a link gets by chance."""
        (sources, is_source), (targets, is_target) = (self._vectors(side) for side in zip(*words, strict=True))
        is_cell = is_source[:, :, None] & is_target[:, None]
        similarities = (self.settings.sharpness * sources @ targets.mT).masked_fill(~is_cell, _FAR_BELOW)
        cells = is_cell.sum((1, 2), keepdim=True)
        log_odds = (similarities.log_softmax(1) + similarities.log_softmax(2) + cells.log()) / 2
        return (self.settings.encoder_weight * log_odds).exp() * is_cell

    def _vectors(self, sentences: Sequence[Sequence[str]]) -> tuple[Tensor, Tensor]:
        """[sentences, longest, size] of length 1, and where there is a word."""
        lengths = lengths_of(sentences)
        vectors = functional.normalize(self.encoder.of_words(sentences))
        padded = pad_sequence(list(vectors.split(lengths.tolist())), batch_first=True)
        return padded, length_mask(self.tensor(lengths), padded.shape[1])
