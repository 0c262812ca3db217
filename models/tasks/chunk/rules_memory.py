"""Chunking by rules, whose errors a memory corrects (Park and Zhang, "Text Chunking by Combining Hand-Crafted Rules
and Memory-Based Learning")."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rule_files import packaged_names, read_rule_file, rule_folder
from hanlex.models.analysis.analyzer import AUTO
from hanlex.models.labelling.labeller import Corpus, Labeller, LabellerSettings
from hanlex.models.layers.chain import pack
from hanlex.models.layers.crf import Decoded
from hanlex.models.layers.memory import Memory
from hanlex.models.learners import Learner, LearnerSettings
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.chunk.chunk_rules import ChunkRules
from hanlex.text.key_index import Integers
from hanlex.text.sentences import OUTSIDE, Sentence
from hanlex.text.tokens import Tokens
from hanlex.text.vocabulary import Vocabulary

logger = logging.getLogger(__name__)

_REACH = 3  # seven words, seven parts of speech and three chunk tags: the 17 attributes
_ATTRIBUTES = 2 * (2 * _REACH + 1) + _REACH
_THRESHOLDS = (*np.arange(0.5, 1.0, 0.05).round(2).tolist(), 2.0)  # shares of all weight; the last is never reached


@dataclass
class RulesMemorySettings(LearnerSettings, LabellerSettings):
    """The chunker.

    Args:
        system: The rules alone, the `learner` alone, or the rules with a memory of their errors.
        rules: korean, kmou, a file of your own, or auto for whichever fits the training data best.
    """

    system: Literal["rules", "learner", "hybrid"]
    rules: str


class RulesMemory(Labeller):
    Settings = RulesMemorySettings
    settings: RulesMemorySettings
    task = "chunk"
    notation = "bio"
    needs_dev = True

    def __init__(self, settings: RulesMemorySettings) -> None:
        super().__init__(settings)
        self.threshold = _THRESHOLDS[-1]  # how like a stored error a case must be
        self._words = Vocabulary[str]()
        self._rules = ChunkRules({"rules": []}, "")
        self._accuracy: list[float] = []  # of the rules on the training data, for each state; it is their confidence

    def build(self) -> None:
        states = len(self.scheme)
        settings = self.settings
        self.learner = Learner(settings, states, [[column] for column in range(_ATTRIBUTES)])
        self.errors = Memory(states, settings.neighbours, settings.gain_ratio)

    def own_stages(self, corpus: Corpus, dev: Sequence[Sentence]) -> Iterator[Stage]:
        tokens, _, states = corpus
        if not self.tokenizer.tags and self.settings.system != "learner":
            raise HanlexError("The rules need parts of speech. Name their column, as in --columns 1,2,3.")
        self._words = Vocabulary(tokens.folded)
        self._rules = self._choose_rules(tokens, states)
        history = [tokens.shifted(states + 1, -distance, 0) for distance in range(_REACH, 0, -1)]
        attributes = np.column_stack([self._context(tokens), *history])
        if self.settings.system == "learner":
            yield self.learner.stage(self.settings.learner, lambda: (self.tensor(attributes), self.tensor(states)))
            return

        def store_errors() -> None:
            cases, labels, rule_states = map(
                self.tensor, (attributes, states, self._states_by_rules(self._rules, tokens))
            )
            wrong = rule_states != labels
            given, right = (part.bincount(minlength=len(self.scheme)) for part in (rule_states, rule_states[~wrong]))
            self._accuracy = ((right + 1) / (given + 2)).tolist()
            if self.settings.system == "hybrid" and wrong.any():
                self.errors.accumulate(cases[wrong], labels[wrong])
                self.errors.update(weighed_on=(cases, labels))
                self._choose_threshold(self.corpus(dev))

        yield once("errors", store_errors)

    def decode(self, tokens: Tokens, must_open: Tensor) -> Decoded:
        """From left to right, since the tags before a word are among its attributes."""
        packing = pack(self.tensor(tokens.lengths))
        system = self.settings.system
        rule_states = self.tensor(self._states_by_rules(self._rules, tokens))[packing.order].split(list(packing.sizes))
        contexts = self.tensor(self._context(tokens))[packing.order].split(list(packing.sizes))
        accuracy = self.tensor(np.array(self._accuracy or [0] * len(self.scheme), dtype=np.float32))
        history = rule_states[0].new_zeros(len(rule_states[0]), _REACH)
        steps = []
        for states, context in zip(rule_states, contexts, strict=True):
            cases = torch.cat([context, history[: len(states)]], 1)
            confidence = accuracy[states]
            if system == "learner":
                confidence, states = self.learner(cases).max(1)
            elif self.threshold <= 1:
                votes, similarity = self.errors.search(cases)
                is_exception = similarity >= self.threshold
                share, remembered = votes.max(1)
                states = torch.where(is_exception, remembered, states)
                confidence = torch.where(is_exception, share * similarity, confidence)
            history = torch.cat([cases[:, 1 - _REACH :], states[:, None] + 1], 1)
            steps.append((states, confidence))
        states, confidence = (torch.cat(parts)[packing.places] for parts in zip(*steps, strict=True))
        return Decoded(states, confidence, confidence)

    def _context(self, tokens: Tokens) -> Integers:
        """[tokens, 14], with 0 beyond the sentence and 1 for what training did not have."""
        words = self._words.encode([tokens.folded])[0]
        tags = self.tokenizer.tags.encode([tokens.pos or [""] * len(tokens)])[0]
        return np.stack(
            [tokens.shifted(ids + 2, offset, 0) for ids in (words, tags) for offset in range(-_REACH, _REACH + 1)], 1
        )

    def _states_by_rules(self, rules: ChunkRules, tokens: Tokens) -> Integers:
        return (
            Vocabulary(self.scheme.states).encode([rules.apply(tokens)])[0].clip(min=self.scheme.states.index(OUTSIDE))
        )

    def _choose_rules(self, tokens: Tokens, states: Integers) -> ChunkRules:
        if self.settings.system == "learner":
            return self._rules
        names = packaged_names(rule_folder(__file__)) if self.settings.rules == AUTO else [self.settings.rules]
        options = {
            f"the rules in {name}": ChunkRules(read_rule_file(rule_folder(__file__), name), name) for name in names
        }
        if self.settings.rules == AUTO:
            tags = [self.scheme.states[state] for state in states.tolist()]
            options["each part of speech's commonest tag"] = ChunkRules.commonest_by_pos(tokens.pos or (), tags)
        accuracy = {name: np.mean(self._states_by_rules(rules, tokens) == states) for name, rules in options.items()}
        best = max(accuracy, key=accuracy.__getitem__)
        level = logging.INFO if accuracy[best] > 0.5 else logging.WARNING
        logger.log(level, "Using %s, right for %.1f%% of the training tokens.", best, 100 * accuracy[best])
        return options[best]

    def _choose_threshold(self, dev: Corpus) -> None:
        scores = {}
        for threshold in reversed(_THRESHOLDS):
            self.threshold = threshold
            scores[threshold] = self.f1(dev)
        self.threshold = max(scores, key=scores.__getitem__)

    def get_extra_state(self) -> dict[str, Any]:
        learnt = {"words": self._words.entries, "threshold": self.threshold, "accuracy": self._accuracy}
        return super().get_extra_state() | learnt | {"rules": self._rules.source}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self.threshold = state["threshold"]
        self._accuracy = state["accuracy"]
        self._words = Vocabulary(state["words"])
        self._rules = ChunkRules(state["rules"], self.settings.rules)
