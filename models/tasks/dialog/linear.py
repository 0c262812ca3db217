"""A dialogue whose intents are found by a linear text classifier."""

from collections.abc import Iterator, Sequence
from typing import Any

from hanlex.core.results import Ranking
from hanlex.data.records.labelled_texts import Labelled
from hanlex.models.inner import InnerMethods, built
from hanlex.models.stages import Stage
from hanlex.models.tasks.dialog.dialog_model import Dialog, DialogSettings

_CLASSIFIER = "classify/linear"
_FOR_SHORT_TEXTS = {"min_documents": 1, "balance": 0.5, "supervision": 0.0, "cost": 2.0}
_FEW_UTTERANCES = 300


class LinearDialog(Dialog):
    Settings = DialogSettings

    def __init__(self, settings: DialogSettings) -> None:
        super().__init__(settings)
        self.classifier = InnerMethods()

    def intent_stages(self, utterances: Sequence[Labelled], dev: Sequence[Labelled]) -> Iterator[Stage]:
        can_spare = len(utterances) >= _FEW_UTTERANCES  # some for calibration
        classifier = built(_CLASSIFIER, _FOR_SHORT_TEXTS | ({} if can_spare else {"held_out": 0.0}))
        self.classifier = InnerMethods({_CLASSIFIER: classifier})
        return classifier.stages(utterances, dev)

    def intents(self, texts: Sequence[str], top_k: int) -> list[Ranking]:
        classifier: Any = self.classifier[0]
        return classifier.predict(texts, top_k)
