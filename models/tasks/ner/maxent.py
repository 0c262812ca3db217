"""Named entities by maximum entropy over characters, with name lists and templates as its features (Tsai, Wu and Hsu,
"Mencius: A Chinese Named Entity Recognizer Using Hybrid Model")."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rule_files import read_rule_file, rule_folder
from hanlex.models.labelling.attributes import Attributes
from hanlex.models.labelling.labeller import Corpus, Labeller, LabellerSettings
from hanlex.models.labelling.seen_spans import GRADES, list_spans
from hanlex.models.labelling.tokenizer import CHARACTERS
from hanlex.models.layers.chain import pack
from hanlex.models.layers.crf import Constraints, Decoded
from hanlex.models.layers.maxent import Maxent, conjunctions
from hanlex.models.layers.tables import Hosted
from hanlex.models.learners import maxent_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.ner.name_templates import Knowledge
from hanlex.text.key_index import Integers
from hanlex.text.phrases import Matches, Phrases, longest_first
from hanlex.text.sentences import Sentence
from hanlex.text.span_scheme import TokenSpans
from hanlex.text.tokens import Tokens
from hanlex.text.vocabulary import ranges

_LISTS = {
    "surname": "[Person.Surnames]",
    "given": "[Person.GivenNames]",
    "common": "[Person.GivenNameCharacters]",
    "verb": "[Person.SpeakingVerbs]",
    "title": "[Person.Titles]",
    "keyword": "[OrganizationKeywords]",
}
_MOSTLY_A_NAME = 4  # the grade of a string that was a name in a third of its occurrences or more
_DAMPING = 50.0


@dataclass
class MenciusSettings(LabellerSettings):
    """The recognizer.

    Args:
        system: Name lists and templates alone, maximum entropy over characters alone, or both.
        knowledge: chinese, or a file of your own with lists and templates.
        variance: Of the Gaussian prior.
        iterations: Of L-BFGS.
    """

    system: Literal["lists", "pure", "hybrid"]
    knowledge: str
    variance: float
    iterations: int

    def __post_init__(self) -> None:
        require_between(self, 1e-6, 1e6, "variance")
        require_between(self, 1, 10_000, "iterations")
        if self.analyzer != CHARACTERS:
            raise HanlexError(f"This method reads characters. Leave --model.analyzer at {CHARACTERS}.")


class Mencius(Labeller):
    Settings = MenciusSettings
    settings: MenciusSettings
    task = "ner"
    notation = "bio"
    batch_tokens = 2**14

    def __init__(self, settings: MenciusSettings) -> None:
        super().__init__(settings)
        self.names = Hosted(Phrases())

    def build(self) -> None:
        self.maxent = Maxent(len(self.scheme), 1, self.settings.variance)
        self.constraints = Constraints(self.scheme)

    def own_stages(self, corpus: Corpus, dev: Sequence[Sentence]) -> Iterator[Stage]:
        self._use(read_rule_file(rule_folder(__file__), self.settings.knowledge))
        tokens, spans, states = corpus
        self.names.value, held_out = list_spans(tokens, *spans)
        if self.settings.system == "lists":
            if not self._kinds():
                raise HanlexError(
                    f"{self.settings.knowledge}: its labels name none of {', '.join(self.scheme.labels)}."
                )
            yield once("lists", lambda: None)
            return
        previous = self.tensor(tokens.shifted(states, -1, len(self.scheme)))
        keys = torch.cat([self._keys(tokens, held_out), _previous_keys(previous)], 1)
        labels = self.tensor(states)
        yield maxent_stage("maxent", self.maxent, lambda: (keys, labels), self.settings.iterations, _DAMPING)
        self.maxent.linear.finish()

    def decode(self, tokens: Tokens, must_open: Tensor) -> Decoded:
        names = self.names.value.matches(tokens)
        if self.settings.system == "lists":
            certain = self.tensor(np.ones(len(tokens)))
            return Decoded(self.tensor(self.scheme.encode(self._by_rule(tokens, names), len(tokens))), certain, certain)
        packing = pack(self.tensor(tokens.lengths))
        token_scores = self.maxent.scores(self._keys(tokens, names))[packing.order]
        by_previous = self.maxent.scores(_previous_keys(self.tensor(np.arange(len(self.scheme) + 1))))
        log_probabilities = (by_previous[:, :, None] + token_scores.T).log_softmax(
            1
        )  # [previous tag or none, tag, tokens]
        scores = torch.zeros_like(log_probabilities[0])
        scores[:, : packing.sizes[0]] = log_probabilities[-1, :, : packing.sizes[0]]
        return self.constraints.decode(scores, log_probabilities[:-1], packing, must_open)

    def _keys(self, tokens: Tokens, names: Matches) -> Tensor:
        characters = Attributes(tokens, {})["word"]
        columns = [tokens.shifted(characters, offset) for offset in range(-2, 3)]
        if self.settings.system == "hybrid":
            columns += self._list_features(tokens, names)
        return conjunctions(self.tensor(np.stack(columns, 1)), [[column] for column in range(len(columns))])

    def _list_features(self, tokens: Tokens, names: Matches) -> list[Integers]:
        """Each is 1 or 0 for each character. They are the paper's Tables 2, 3 and 4."""

        def opening(matches: Matches) -> Integers:
            return np.bincount(matches.firsts, minlength=len(tokens)).clip(max=1)

        def continuing(matches: Matches) -> Integers:
            later = np.repeat(matches.firsts + 1, matches.sizes - 1) + ranges(matches.sizes - 1)
            return np.bincount(later, minlength=len(tokens)).clip(max=1)

        listed = {name: phrases.matches(tokens) for name, phrases in self._lists.items()}
        common = opening(listed["common"])
        extra = self._seen_names(names)
        features = [opening(listed["surname"]), common & (tokens.shifted(common, -1, 0) | tokens.shifted(common, 1, 0))]
        features += [opening(listed[name]) | continuing(listed[name]) for name in ("given", "verb", "title", "keyword")]
        for kind in self.knowledge.templates:
            matches = self.knowledge.match(kind, tokens, extra)
            features += [opening(matches), continuing(matches)]
        return features

    def _by_rule(self, tokens: Tokens, names: Matches) -> TokenSpans:
        extra = self._seen_names(names)
        by_kind = [self.knowledge.match(kind, tokens, extra) for kind in self._kinds()]
        labelled = (
            matches._replace(values=matches.values + label)
            for matches, label in zip(by_kind, self._kinds().values(), strict=True)
        )
        firsts, sizes, labels = longest_first(Matches(*map(np.concatenate, zip(*labelled, strict=True))), len(tokens))
        return TokenSpans(firsts, firsts + sizes, labels)

    def _seen_names(self, names: Matches) -> dict[str, Matches]:
        labels, grades = np.divmod(names.values, GRADES)
        usable = (grades >= _MOSTLY_A_NAME) & (names.sizes > 1)
        return {f"[Names.{kind}]": names.where(usable & (labels == label)) for kind, label in self._kinds().items()}

    def _kinds(self) -> dict[str, int]:
        """The label that the training data have for each kind of name."""
        pairs = ((kind, number) for kind in self.knowledge.templates for number in range(len(self.scheme.labels)))
        names = self.knowledge.labels
        return {
            kind: number
            for kind, number in pairs
            if self.scheme.labels[number].upper() in (kind.upper(), *names.get(kind, ()))
        }

    def _use(self, source: dict[str, Any]) -> None:
        self.knowledge = Knowledge(source, self.settings.knowledge)
        self._lists = {name: self.knowledge.phrases(path) for name, path in _LISTS.items()}

    def get_extra_state(self) -> dict[str, Any]:
        return super().get_extra_state() | {"knowledge": self.knowledge.source}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self._use(state["knowledge"])


def _previous_keys(previous: Tensor) -> Tensor:
    return conjunctions(previous[:, None], [[0, 0]])  # twice, to differ from the first character's keys
