"""A dialogue over several services (Chen, Yeh and Wu). The model holds no state: each item brings its own."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from hanlex.core import limits
from hanlex.core.results import Ranking
from hanlex.data.records.collection import Document
from hanlex.data.records.dialog_services import Design, Services
from hanlex.data.records.labelled_texts import Labelled
from hanlex.data.records.text_items import texts_of
from hanlex.models.inner import InnerMethods, built
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, prefixed
from hanlex.models.tasks.dialog.manager import Manager, state_of

_SEARCH = "search/bm25"


@dataclass
class DialogSettings:
    """The dialogue.

    Args:
        switch: While a question is open, another service takes over only with this probability.
    """

    switch: float

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "switch")


class Dialog(Method):
    settings: DialogSettings
    adjustable: ClassVar[tuple[str, ...]] = ("switch",)

    def __init__(self, settings: DialogSettings) -> None:
        super().__init__(settings)
        self.manager = Manager(Services())
        self.faq = InnerMethods()

    def intent_stages(self, utterances: Sequence[Labelled], dev: Sequence[Labelled]) -> Iterator[Stage]:
        raise NotImplementedError

    def intents(self, texts: Sequence[str], top_k: int) -> list[Ranking]:
        raise NotImplementedError

    def stages(self, train: Sequence[Design], dev: Sequence[Labelled]) -> Iterator[Stage]:
        utterances, design = train[0]
        self.manager = Manager(design)
        entries = [
            Document(f"{name} {number}", "\n".join(question_and_answer))
            for name, service in design.services.items()
            for number, question_and_answer in enumerate(service.faq)
        ]
        self.faq = InnerMethods({_SEARCH: built(_SEARCH, {"lead": 2.0, "stop_words": "long"})} if entries else {})
        yield from self.intent_stages(utterances, dev)
        search: Any
        for search in self.faq:
            yield from prefixed("FAQ", search.stages(entries, ()))

    def predict(self, items: Sequence[Any], top_k: int) -> list[Any]:
        texts = texts_of(items)
        design = self.manager.design
        results = []
        for number, (item, text, intents) in enumerate(zip(items, texts, self.intents(texts, top_k), strict=True), 1):
            state = state_of(item, f"item {number}", design)
            result = {**intents, "input": item}
            if design.services and text.strip():
                is_sure = any(candidate["score"] >= self.settings.switch for candidate in intents["candidates"])
                reply, state, frame = self.manager.turn(
                    text[: limits.QUERY_CHARACTERS], state, intents["output"] or "", is_sure, self._look_up
                )
                result |= {"reply": reply, "state": asdict(state), "frame": frame}
            results.append(result)
        return results

    def _look_up(self, service: str, text: str) -> str:
        search: Any = self.faq[0]
        hits = (name.rpartition(" ") for name in search.predict_for_scoring([text], limits.TOP_K)[0].ids)
        return next(
            (self.manager.design.services[name].faq[int(number)][1] for name, _, number in hits if name == service), ""
        )

    def get_extra_state(self) -> str:
        return json.dumps(asdict(self.manager.design), ensure_ascii=False)

    def set_extra_state(self, state: str) -> None:
        self.manager = Manager(Services.of(json.loads(state)))
