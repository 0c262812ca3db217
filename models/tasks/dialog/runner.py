"""A `dialog/linear` bundle, whose classifier runs through onnxruntime."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from hanlex.core.results import Ranking
from hanlex.data.records.dialog_services import Services
from hanlex.models.runtime.runner import Runner, Saved, inner_runners
from hanlex.models.tasks.dialog.faq_index import POSTINGS, FaqIndex
from hanlex.models.tasks.dialog.manager import Manager
from hanlex.models.tasks.dialog.turn_taker import TurnTaker
from hanlex.text.vocabulary import Vocabulary

_PROBED_QUESTIONS = 20  # of each service


class DialogRunner(TurnTaker, Runner):
    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        Runner.__init__(self, name, settings, saved)
        self.manager = Manager(Services.of(json.loads(saved.value())))
        self.classifier: Any = inner_runners(saved.under("classifier"))[0]
        self._faq = [_faq_index(search, saved.under("faq.0")) for _, search in saved.under("faq").value()]

    @property
    def switch(self) -> float:
        return self.settings["switch"]

    def intents(self, texts: Sequence[str], top_k: int) -> list[Ranking]:
        return self.classifier.predict(texts, top_k)

    def faq_index(self) -> FaqIndex:
        return self._faq[0]

    def probes(self) -> list[Any] | None:
        """The services' own words. Those without any are classifiers, for which the usual sentences do."""
        design = self.manager.design
        questions = [question for one in design.services.values() for question, _ in one.faq[:_PROBED_QUESTIONS]]
        slots = [" ".join([slot.ask, *list(slot.values)[:3]]) for slot in design.slots.values()]
        return [*design.services, *design.sayings.values(), *slots, *questions] if design.services else None

    def result_error(self, expected: Any, exported: Any) -> float | None:
        is_same_turn = all(expected.get(field) == exported.get(field) for field in ("reply", "state", "frame"))
        return None if is_same_turn else 1.0


def _faq_index(settings: Mapping[str, Any], saved: Saved) -> FaqIndex:
    index = saved.under("index").value()
    postings = map(saved.under("postings").value, POSTINGS)
    return FaqIndex(index["ids"], Vocabulary(index["terms"]), settings["stop_words"], *postings)
