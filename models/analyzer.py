"""The analyzer of a model that needs tokens: a tool by name, or hanlex models, which are then saved inside it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from torch import nn

from hanlex.data.errors import HanlexError
from hanlex.data.sequence import analyzers
from hanlex.data.sequence.sentences import Sentence, Words
from hanlex.models import registry
from hanlex.models.saved import open_model

AUTO = "auto"


class Analyzer(nn.Module):
    tool: str  # AUTO if the first model takes raw text
    automatic: str  # the tool that suits the training data
    _cards: list[dict[str, Any]]

    def __init__(self) -> None:
        super().__init__()
        self.set_extra_state({"tool": "words", "automatic": "words", "models": []})

    def choose(self, setting: str, automatic: str | None = None) -> None:
        """`setting` is auto or a tool, a segment model, a tag model, or one of the first three and a tag model."""
        automatic = automatic or self.automatic
        tool, *paths = setting.split(",")
        if not (tool == AUTO or analyzers.is_known(tool)):
            tool, paths = AUTO, [tool, *paths]
        for path in paths:
            if not Path(path).exists():
                raise HanlexError(
                    f"{path}: no such analyzer. Choose {AUTO}, {', '.join(analyzers.NAMES)}, "
                    f"{analyzers.SPACY}PIPELINE, or the path of a segment or tag model."
                )
        opened = [open_model(Path(path)) for path in paths]
        if [card.task for card, _ in opened] not in ([], ["segment"], ["tag"], ["segment", "tag"]):
            raise HanlexError(f"{setting}: as an analyzer, give a segment model, a tag model, or both in this order.")
        if tool == AUTO and not opened:
            tool = automatic
        self.tool, self.automatic = tool, automatic
        self._cards = [{"name": card.name, "settings": card.settings} for card, _ in opened]
        self.models = nn.ModuleList(method for _, method in opened)

    def forward(self, texts: Sequence[str]) -> list[Words | Sentence]:
        items: Sequence[Any] = texts if self.tool == AUTO else analyzers.analyze(self.tool, texts)
        model: Any
        for model in self.models.eval():
            items = model.annotate(items)
        return list(items)

    def get_extra_state(self) -> dict[str, Any]:
        return {"tool": self.tool, "automatic": self.automatic, "models": self._cards}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.tool, self.automatic, self._cards = state["tool"], state["automatic"], state["models"]
        classes = [registry.method_class(card["name"]) for card in self._cards]
        self.models = nn.ModuleList(
            one(one.Settings(**card["settings"])) for one, card in zip(classes, self._cards, strict=True)
        )
