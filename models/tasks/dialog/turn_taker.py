"""From items to replies, given something that ranks intents. The methods and their runner share this."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from hanlex.core import limits
from hanlex.core.results import Ranking
from hanlex.data.records.text_items import texts_of
from hanlex.models.tasks.dialog.faq_index import FaqIndex
from hanlex.models.tasks.dialog.manager import Manager, state_of


class TurnTaker:
    manager: Manager

    @property
    def switch(self) -> float:
        """The setting of that name."""
        raise NotImplementedError

    def intents(self, texts: Sequence[str], top_k: int) -> list[Ranking]:
        raise NotImplementedError

    def faq_index(self) -> FaqIndex:
        """Asked for only if a service has a FAQ."""
        raise NotImplementedError

    def predict(self, items: Sequence[Any], top_k: int) -> list[Any]:
        texts = texts_of(items)
        design = self.manager.design
        results = []
        for number, (item, text, intents) in enumerate(zip(items, texts, self.intents(texts, top_k), strict=True), 1):
            state = state_of(item, f"item {number}", design)
            result = {**intents, "input": item}
            if design.services and text.strip():
                is_sure = any(candidate["score"] >= self.switch for candidate in intents["candidates"])
                reply, state, frame = self.manager.turn(
                    text[: limits.QUERY_CHARACTERS], state, intents["output"] or "", is_sure, self._look_up
                )
                result |= {"reply": reply, "state": asdict(state), "frame": frame}
            results.append(result)
        return results

    def _look_up(self, service: str, text: str) -> str:
        number = self.faq_index().best_entry(service, text)
        return "" if number is None else self.manager.design.services[service].faq[number][1]
