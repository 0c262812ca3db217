"""The joint n-gram transliterator: a Kneser-Ney model over aligned units, searched with a beam."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hanlex.models.layers.paths import Paths
from hanlex.models.stages import Stage
from hanlex.models.tasks.transliterate.transliterator import Corpus, Transliterator, TransliteratorSettings
from hanlex.models.transduction.joint_model import JointModel, NgramSettings


@dataclass
class JointNgramSettings(NgramSettings, TransliteratorSettings):
    """Alignment, the n-gram model and its search."""

    def __post_init__(self) -> None:
        NgramSettings.__post_init__(self)
        TransliteratorSettings.__post_init__(self)


class JointNgram(Transliterator):
    Settings = JointNgramSettings
    settings: JointNgramSettings
    adjustable = (*Transliterator.adjustable, "beam", "margin")

    def __init__(self, settings: JointNgramSettings) -> None:
        super().__init__(settings)
        self.joint = JointModel(settings)

    def model_stages(self, corpus: Corpus) -> Iterator[Stage]:
        yield self.joint.stage(corpus.train, self.labels)

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        self.joint.settings = self.settings

    def search(self, words: Sequence[str], origin: str, beam: int) -> Paths:
        return self.joint(words, beam)
