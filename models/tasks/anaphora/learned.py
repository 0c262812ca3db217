"""Pronoun resolution by a ranker over each pronoun's candidate antecedents."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.data.records.coreference import Resolved
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.anaphora.antecedents import MEASURES, Case, described
from hanlex.models.tasks.anaphora.noun_phrases import Discourse, Mention
from hanlex.models.tasks.anaphora.resolver import AnaphoraSettings, Resolver


@dataclass
class LearnedSettings(AnaphoraSettings):
    """The ranker.

    Args:
        variance: Of the Gaussian prior.
        hidden: Units that combine the measures.
        iterations: Of L-BFGS.
    """

    variance: float
    hidden: int
    iterations: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1e-6, 1e6, "variance")
        require_between(self, 1, 10_000, "hidden", "iterations")


class LearnedResolver(Resolver):
    Settings = LearnedSettings
    settings: LearnedSettings

    def __init__(self, settings: LearnedSettings) -> None:
        super().__init__(settings)
        self.ranker = Ranker(MEASURES, settings.variance, settings.hidden)

    def own_stages(self, train: Sequence[Resolved], discourses: Sequence[Discourse]) -> Iterator[Stage]:
        return ranking_stage(
            "weights", self.ranker, lambda: [self._taught(train, discourses)], self.settings.iterations
        )

    def _taught(self, train: Sequence[Resolved], discourses: Sequence[Discourse]) -> Taught:
        """From the marked mentions, and again from the phrases found, which is what raw text will have."""
        taught, right = [], []
        for record, discourse in zip(train, discourses, strict=True):
            anaphors, entity_of = record.anaphors(), cache(record.entity_of)
            for given in (record.mentions, None):
                for case in self.cases(discourse, given, self.settings.pronouns and record.is_complete):
                    entity = anaphors.get((case.pronoun.start, case.pronoun.end))
                    if entity is not None and any(marks := [entity_of(one[:2]) == entity for one in case.candidates]):
                        taught.append((discourse, case))
                        right += marks
        if not taught:
            raise HanlexError("No pronoun has its antecedent within reach. Raise --model.window.")
        return self._options(taught), np.array(right)

    def _options(self, cases: Sequence[tuple[Discourse, Case]]) -> Options:
        measures, features = zip(*(one for pair in cases for one in described(*pair, self.thresholds)), strict=True)
        return Options.of([len(case.candidates) for _, case in cases], measures, features)

    def choose(self, discourse: Discourse, cases: Sequence[Case]) -> list[tuple[Mention, float] | None]:
        chances, best = self.ranker(self._options([(discourse, case) for case in cases])).exp().max(1)
        return [
            (case.candidates[at], chance)
            for case, at, chance in zip(cases, best.tolist(), chances.tolist(), strict=True)
        ]
