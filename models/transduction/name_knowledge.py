"""What a transliteration model knows about names, apart from its letter model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from hanlex.models.transduction.candidate_scores import TargetWords
from hanlex.models.transduction.name_lists import NameList
from hanlex.models.transduction.origin_rules import OriginRules, packaged_rules
from hanlex.models.transduction.origins import OriginGuesser
from hanlex.models.transduction.word_spacing import WordSpacing


@dataclass
class NameKnowledge:
    glossary: NameList = field(default_factory=NameList)
    known: NameList = field(default_factory=NameList)
    own_rules: dict[str, object] | None = None  # the content of a user's rule file
    learnt_origins: list[str] = field(default_factory=list)  # those that the network is conditioned on
    guessed_origins: list[str] = field(default_factory=list)  # the columns of `guesser`
    weights: list[float] | None = None  # of the candidates' features. Without them, the model's scores stand
    review_below: float | None = None
    guesser: OriginGuesser = field(default_factory=OriginGuesser)
    target_words: TargetWords = field(default_factory=TargetWords)

    @cached_property
    def rules(self) -> dict[str, OriginRules]:
        """By origin."""
        own = [OriginRules(self.own_rules, "the origin rules")] if self.own_rules else []
        return packaged_rules() | {language.origin: language for language in own}

    @cached_property
    def spacing(self) -> WordSpacing:
        return WordSpacing(self.known.entries())

    def to_json(self) -> dict[str, Any]:
        """All but the arrays."""
        plain = ("own_rules", "learnt_origins", "guessed_origins", "weights", "review_below")
        lists = {"glossary": self.glossary.packed, "known": self.known.packed}
        return lists | {name: getattr(self, name) for name in plain}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any], guesser: OriginGuesser, target_words: TargetWords) -> "NameKnowledge":
        lists = {name: NameList(saved[name]) for name in ("glossary", "known")}
        return cls(**{**saved, **lists}, guesser=guesser, target_words=target_words)
