"""The analyzer of a model that needs tokens: a tool by name, or hanlex models, which are saved inside it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from torch import nn

from hanlex.core.errors import HanlexError
from hanlex.models.analysis import tools
from hanlex.models.analysis.tools import AUTO, LEARNED
from hanlex.models.home import ready_or_path
from hanlex.models.inner import InnerMethods, built
from hanlex.models.saved import open_model
from hanlex.models.stages import Stage
from hanlex.text.sentences import WORD, Sentence, Spans, Words

_SEGMENTER = "segment/crf"
_ITERATIONS = 12


class Analyzer(nn.Module):
    tool: str  # AUTO if the first model takes raw text
    automatic: str  # the tool that suits the training data

    def __init__(self) -> None:
        super().__init__()
        self.tool = self.automatic = "words"
        self.models = InnerMethods()
        self.learned = InnerMethods()

    def choose(self, setting: str, automatic: str | None = None) -> None:
        """`setting` is a tool, a segment or tag model, one of the first two and a tag model, or an analyze model."""
        self.automatic = automatic or self.automatic
        tool, *paths = setting.split(",")
        if not (tool in (AUTO, LEARNED) or tools.is_known(tool)):
            tool, paths = AUTO, [tool, *paths]
        for path in paths:
            if not ready_or_path(path).exists():
                raise HanlexError(
                    f"{path}: no such analyzer. Choose {AUTO}, {LEARNED}, {', '.join(tools.NAMES)}, "
                    f"{tools.SPACY}PIPELINE, a ready model (ko, zh, en), "
                    "or the path of a segment, tag or analyze model."
                )
        opened = [open_model(ready_or_path(path)) for path in paths]
        if [card.task for card, _ in opened] not in ([], ["segment"], ["tag"], ["segment", "tag"], ["analyze"]):
            raise HanlexError(
                f"{setting}: as an analyzer, give an analyze model; "
                "or a segment model, a tag model, or both in this order."
            )
        self.tool = self.automatic if tool == AUTO and not opened else tool
        self.models = InnerMethods({card.name: method for card, method in opened})

    def stages(self, train: Sequence[Sentence]) -> Iterator[Stage]:
        """Those of the learned segmenter, if that is the tool. Call this before the method's first stage."""
        if self.tool != LEARNED:
            return iter(())
        segmenter = built(_SEGMENTER, {"iterations": _ITERATIONS})
        self.learned = InnerMethods({_SEGMENTER: segmenter})
        words = [
            sentence._replace(pos=None, spans=Spans(sentence.starts, sentence.ends, [WORD] * len(sentence.words)))
            for sentence in train
        ]
        stages = segmenter.stages(words, ())
        return (replace(stage, name="segmenter") for stage in chain([next(stages)], stages))

    @property
    def parser(self) -> Any:
        """The model of the task analyze, if the setting named one."""
        return self.models[0].eval() if self.models and hasattr(self.models[0], "analyses") else None

    def forward(self, texts: Sequence[str]) -> list[Words | Sentence]:
        return tools.analyze_with(self.tool, list(self.learned.eval()), list(self.models.eval()), texts)

    def get_extra_state(self) -> list[str]:
        return [self.tool, self.automatic]

    def set_extra_state(self, state: list[str]) -> None:
        self.tool, self.automatic = state
