"""A dialogue over several services (Chen, Yeh and Wu). The model holds no state: each item brings its own."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from torch import nn

from hanlex.data.records.collection import Document
from hanlex.data.records.dialog_services import Design, Services
from hanlex.data.records.labelled_texts import Labelled
from hanlex.models.inner import built
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, prefixed
from hanlex.models.tasks.dialog.faq_index import POSTINGS, FaqIndex
from hanlex.models.tasks.dialog.manager import Manager
from hanlex.models.tasks.dialog.turn_taker import TurnTaker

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


class _Faq(nn.ModuleList):
    """The search that weighs the FAQ's terms, if there is a FAQ. Only its weights are used, so it needs no runner."""

    def get_extra_state(self) -> list[Any]:
        searches: Any = self
        return [[_SEARCH, asdict(search.settings)] for search in searches]

    def set_extra_state(self, state: list[Any]) -> None:
        del self[:]
        self.extend(built(name, settings) for name, settings in state)


class Dialog(TurnTaker, Method):
    settings: DialogSettings
    adjustable: ClassVar[tuple[str, ...]] = ("switch",)

    def __init__(self, settings: DialogSettings) -> None:
        super().__init__(settings)
        self.manager = Manager(Services())
        self.faq = _Faq()

    def intent_stages(self, utterances: Sequence[Labelled], dev: Sequence[Labelled]) -> Iterator[Stage]:
        raise NotImplementedError

    def stages(self, train: Sequence[Design], dev: Sequence[Labelled]) -> Iterator[Stage]:
        utterances, design = train[0]
        self.manager = Manager(design)
        entries = [
            Document(f"{name} {number}", "\n".join(question_and_answer))
            for name, service in design.services.items()
            for number, question_and_answer in enumerate(service.faq)
        ]
        self.faq = _Faq([built(_SEARCH, {"lead": 2.0, "stop_words": "long"})] if entries else [])
        yield from self.intent_stages(utterances, dev)
        search: Any
        for search in self.faq:
            yield from prefixed("FAQ", search.stages(entries, ()))

    @property
    def switch(self) -> float:
        return self.settings.switch

    def faq_index(self) -> FaqIndex:
        search: Any = self.faq[0]
        postings = (getattr(search.postings, name).cpu().numpy() for name in POSTINGS)
        return FaqIndex(search.index.ids.entries, search.index.vocabulary, search.settings.stop_words, *postings)

    def get_extra_state(self) -> str:
        return json.dumps(asdict(self.manager.design), ensure_ascii=False)

    def set_extra_state(self, state: str) -> None:
        self.manager = Manager(Services.of(json.loads(state)))
