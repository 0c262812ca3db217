"""Lemmas and word categories for a method, in any of the three languages or by the user's analyzer."""

from collections.abc import Sequence

from torch import nn

from hanlex.core.errors import HanlexError
from hanlex.data.records.analysed_sentences import Analysis, analysis_of
from hanlex.models.analysis.analyzer import Analyzer
from hanlex.models.analysis.languages import tag_by_language
from hanlex.models.analysis.tools import AUTO, LEARNED
from hanlex.text.sentences import Words, text_of, with_offsets


class SentenceAnalyzer(nn.Module):
    def __init__(self, setting: str) -> None:
        super().__init__()
        self.setting = setting
        self.analyzer = Analyzer()

    def choose(self) -> None:
        """Before training. A hanlex model that the setting names is saved inside this one."""
        if self.setting == LEARNED:
            raise HanlexError(f"--model.analyzer {LEARNED} needs text cut into words. Choose {AUTO} or a tool.")
        if self.setting != AUTO:
            self.analyzer.choose(self.setting)

    def forward(self, items: Sequence[str | Words | Analysis]) -> list[Analysis]:
        """What is analysed already stays as it is."""
        raw = [item for item in items if not isinstance(item, Analysis)]
        if self.analyzer.parser:
            analyses = iter(self.analyzer.parser.analyses(raw))
        else:
            tagged = tag_by_language(raw) if self.setting == AUTO else self.analyzer(list(map(text_of, raw)))
            analyses = map(analysis_of, map(with_offsets, tagged))
        return [item if isinstance(item, Analysis) else next(analyses) for item in items]

    def documents(self, documents: Sequence[Sequence[str | Words]]) -> list[list[Analysis]]:
        """Each one's sentences, analysed in one batch."""
        analyses = iter(self([sentence for document in documents for sentence in document]))
        return [[next(analyses) for _ in document] for document in documents]
