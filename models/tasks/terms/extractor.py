"""Ranking a corpus's candidate terms: by C-value, or by a model that other domains have taught."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, ClassVar

import torch
from torch import Tensor

from hanlex.core.results import Row, Rows
from hanlex.core.table_rows import listed
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.domain_documents import Paper, papers_of, sentences_of_paper
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.terms.candidates import Candidate, find_candidates
from hanlex.models.tasks.terms.termhood import c_values

Documents = Sequence[Sequence[Analysis]]


@dataclass
class TermSettings:
    """Term extraction.

    Args:
        analyzer: What tags the text. With auto, each text's language decides.
        most: The table has at most so many rows.
    """

    analyzer: str
    most: int

    def __post_init__(self) -> None:
        require_between(self, 1, 10**9, "most")


class Extractor(Method):
    """By C-value."""

    Settings: ClassVar[type] = TermSettings
    adjustable: ClassVar[tuple[str, ...]] = ("most",)
    is_loose: ClassVar[bool] = False

    def __init__(self, settings: TermSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)

    def stages(self, train: Sequence[Paper], dev: Sequence[Any]) -> Iterator[Stage]:
        self.analyzer.choose()
        yield once("terms", lambda: None)

    def analysed(self, papers: Sequence[Paper]) -> Documents:
        return self.analyzer.documents(list(map(sentences_of_paper, papers)))

    def columns(self, candidates: dict[str, Candidate], documents: Documents) -> dict[str, Tensor]:
        """The score, and then any of its parts."""
        return {"score": self.tensor(c_values(candidates))}

    def predict(self, items: Sequence[Any], top_k: int) -> Rows:
        """The forms of a term share the row of the one that scores best."""
        forms: dict[str, list[Candidate]] = {}
        scores: dict[str, dict[str, float]] = {}
        for candidate, candidate_scores in self._ranked(items):
            forms.setdefault(candidate.base, []).append(candidate)
            scores.setdefault(candidate.base, candidate_scores)
        return Rows(_row(forms[base], scores[base]) for base in islice(forms, self.settings.most))

    def predict_for_scoring(self, items: Sequence[Any], top_k: int) -> Rows:
        """Lists of true terms have each form by itself."""
        return Rows(_row([candidate], scores) for candidate, scores in self._ranked(items)[: self.settings.most])

    def _ranked(self, items: Sequence[Any]) -> list[tuple[Candidate, dict[str, float]]]:
        documents = self.analysed(papers_of(items))
        if not (candidates := find_candidates(documents, self.is_loose)):
            return []
        columns = self.columns(candidates, documents)
        table = torch.stack([values.double() for values in columns.values()], 1).round(decimals=4).tolist()
        scores = (dict(zip(columns, row, strict=True)) for row in table)
        return sorted(zip(candidates.values(), scores, strict=True), key=lambda pair: -pair[1]["score"])


def _row(forms: Sequence[Candidate], scores: dict[str, float]) -> Row:
    """The term is its commonest form."""
    term, *variants = (form.written.most_common(1)[0][0] for form in sorted(forms, key=lambda form: -form.count))
    return {
        "term": term,
        **scores,
        "count": sum(form.count for form in forms),
        "documents": len(set().union(*(form.documents for form in forms))),
        **listed("variants", variants),
        "example": forms[0].example[:300],
    }
