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
from hanlex.models.tasks.anaphora.antecedents import MEASURES, Case, candidate_features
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
            "weights", self.ranker, lambda: [self._training_examples(train, discourses)], self.settings.iterations
        )

    def _training_examples(self, train: Sequence[Resolved], discourses: Sequence[Discourse]) -> Taught:
        """From the marked mentions, and again from the phrases found, which is what raw text will have."""
        examples, right = [], []
        for record, discourse in zip(train, discourses, strict=True):
            anaphors = record.anaphors()
            entity_of = cache(record.entity_of)
            for given in (record.mentions, None):
                for case in self.cases(discourse, given, self.settings.pronouns and record.is_complete):
                    entity = anaphors.get((case.pronoun.start, case.pronoun.end))
                    if entity is not None and any(
                        is_antecedent := [entity_of(candidate[:2]) == entity for candidate in case.candidates]
                    ):
                        examples.append((discourse, case))
                        right += is_antecedent
        if not examples:
            raise HanlexError("No pronoun has its antecedent within reach. Raise --model.window.")
        return self._options(examples), np.array(right)

    def _options(self, cases: Sequence[tuple[Discourse, Case]]) -> Options:
        measures, features = zip(
            *(row for pair in cases for row in candidate_features(*pair, self.thresholds)), strict=True
        )
        return Options.of([len(case.candidates) for _, case in cases], measures, features)

    def choose(self, discourse: Discourse, cases: Sequence[Case]) -> list[tuple[Mention, float] | None]:
        chances, best = self.ranker(self._options([(discourse, case) for case in cases])).exp().max(1)
        return [
            (case.candidates[index], chance)
            for case, index, chance in zip(cases, best.tolist(), chances.tolist(), strict=True)
        ]
