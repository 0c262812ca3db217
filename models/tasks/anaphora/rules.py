"""Pronoun resolution by Liang and Wu's agreement filters and heuristic scores."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hanlex.models.tasks.anaphora.antecedents import Case, agreements, heuristics
from hanlex.models.tasks.anaphora.noun_phrases import Discourse, Mention
from hanlex.models.tasks.anaphora.resolver import AnaphoraSettings, Resolver


@dataclass
class RuleSettings(AnaphoraSettings):
    """The rules.

    Args:
        choice: By the seven `heuristics`; or the paper's baselines, the latest `subject` or the most `recent` phrase.
    """

    choice: Literal["heuristics", "subject", "recent"]


class RuleResolver(Resolver):
    Settings = RuleSettings
    settings: RuleSettings
    adjustable = (*Resolver.adjustable, "choice")

    def choose(self, discourse: Discourse, cases: Sequence[Case]) -> list[tuple[Mention, float] | None]:
        return [self._best(discourse, case) for case in cases]

    def _best(self, discourse: Discourse, case: Case) -> tuple[Mention, float] | None:
        choice = self.settings.choice
        checked = 3 if choice == "heuristics" else 2  # the baselines know nothing of animacy
        agreeing = [
            candidate
            for candidate in case.candidates
            if all(agreements(case.pronoun, candidate, self.thresholds)[:checked])
        ]
        if not (
            agreeing := [candidate for candidate in agreeing if candidate.role == "subject" or choice != "subject"]
        ):
            return None
        if choice != "heuristics":
            return agreeing[0], 1 / len(agreeing)
        scores = np.array([heuristics(discourse, case, candidate) for candidate in agreeing]) @ self.rules.weights
        return agreeing[int(scores.argmax())], float(1 / np.exp(scores - scores.max()).sum())
