"""A committee of bagged decision trees that labels unlabelled examples for itself (Park, Zhang and Kim)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.data.records.analysed_sentences import OBJECTS, SUBJECTS, dependents
from hanlex.data.records.corpus import all_sentences
from hanlex.data.records.occurrences import Occurrence, occurrences_of
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.models.layers.tables import Hosted, TableModule
from hanlex.models.layers.tree import DecisionTree
from hanlex.models.method import require_between
from hanlex.models.stages import Bootstrapping, Stage, once
from hanlex.models.word_senses.disambiguator import Disambiguator, WsdSettings, locate
from hanlex.models.word_senses.inventory import Target
from hanlex.text.key_index import KeyIndex, keys_of

_PROPERTIES = 8


@dataclass
class CommitteeSettings(WsdSettings):
    """The committee.

    Args:
        members: M, the trees of each word.
        certainty: θ. An unlabelled example is used if those that agree are over so many times the others.
        rounds: The unlabelled examples come in so many parts, and the trees are grown anew after each.
    """

    members: int
    certainty: float
    rounds: int

    def __post_init__(self) -> None:
        require_between(self, 1, 10_000, "members", "rounds")
        require_between(self, 1, 10_000, "certainty")


def properties(target: Target) -> list[str]:
    """Those of the paper's Table 1, in its order."""
    sentence = with_links(target.sentence)
    below = dependents(sentence)
    relations = sentence.relations

    def dependent(head: int, kinds: Sequence[str]) -> int:
        return (
            next((word for word in reversed(below[head]) if relations[word].partition(":")[0] in kinds), -1)
            if head >= 0
            else -1
        )

    def lemma(word: int) -> str:
        return sentence.lemmas[word] if word >= 0 else ""

    def has_arguments(word: int) -> list[str]:
        return [str(dependent(word, kinds) >= 0) for kinds in (SUBJECTS, OBJECTS)]

    parent, adnominal = sentence.heads[target.position], dependent(target.position, ("acl", "amod"))
    modifier = dependent(target.position, ("compound", "nmod", *OBJECTS))
    return [
        relations[target.position],
        lemma(parent),
        *has_arguments(parent),
        lemma(modifier),
        lemma(adnominal),
        *has_arguments(adnominal),
    ]


class Committee(Disambiguator, TableModule):
    Settings = CommitteeSettings
    settings: CommitteeSettings
    takes_unlabelled = True
    log_weights: Tensor  # [words, members]
    lessons: Tensor  # [lessons, 3] in training: the example, the member and the sense

    def __init__(self, settings: CommitteeSettings) -> None:
        super().__init__(settings)
        self.values = Hosted(KeyIndex())
        self.trees = DecisionTree(1, min_cases=1, confidence=None)
        self.register_buffer("log_weights", torch.empty(0))
        self.register_buffer("lessons", torch.empty(0, dtype=torch.long))

    def stages(self, train: Sequence[Any], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        labelled = self.learn_inventory(train)
        members = self.settings.members
        pool = self._pool(unlabelled)
        keys = keys_of(value for target in labelled + pool for value in properties(target))
        self.values.value = KeyIndex(np.unique(keys))
        self.trees.labels = self.inventory.most_senses
        cases = self._cases(labelled + pool, keys)

        def grow() -> None:
            examples, voters, senses = self.lessons.T
            training_cases = self.tensor(cases)[examples]
            self.trees.accumulate(training_cases[:, 1:], senses)
            self.trees.update(training_cases[:, 0] * members + voters)

        def bag() -> None:
            words = self.tensor(cases[: len(labelled), 0])
            order = words.argsort(stable=True)
            sizes = words.bincount()
            draws = torch.rand(members, len(words), device="cpu").to(self.device)
            examples = order[(sizes.cumsum(0) - sizes)[words] + (draws * sizes[words]).long()]
            senses = self.tensor(np.array([self.inventory.slot(target.word, target.senses[0]) for target in labelled]))
            voters = torch.arange(members, device=self.device)[:, None].expand_as(examples)
            self.lessons = torch.stack([examples, voters, senses[examples]], -1).flatten(0, 1)
            self.log_weights = draws.new_zeros(len(sizes), members)
            grow()

        def label(round_: int, examples: Tensor) -> Tensor:
            """[examples of this round, 1 + members]: each one, and its votes."""
            examples = examples[examples % self.settings.rounds == round_]
            return torch.cat([examples[:, None], self._votes(self.tensor(cases)[examples])], 1)

        def learn(round_: int, parts: list[Tensor]) -> bool:
            examples = torch.cat(parts)[:, 0]
            votes = torch.cat(parts)[:, 1:]
            words = self.tensor(cases)[examples, 0]
            senses = self._tally(words, votes).argmax(1)
            disagree = votes != senses[:, None]
            error = disagree.float().mean(1)
            certainty = (1 - error) / error  # α
            is_used = (certainty > self.settings.certainty) & (error > 0)
            self.log_weights.index_add_(0, words[is_used], (~disagree * certainty.log()[:, None])[is_used])
            rows, voters = (disagree & is_used[:, None]).nonzero().T
            self.lessons = torch.cat([self.lessons, torch.stack([examples[rows], voters, senses[rows]], 1)])
            grow()
            return True

        yield once("bagging", bag)
        if pool:
            yield Bootstrapping(
                name="unlabelled",
                batches=lambda: [torch.arange(len(labelled), len(cases), device="cpu")],
                label=label,
                learn=learn,
                rounds=self.settings.rounds,
            )
        yield once("forget", lambda: setattr(self, "lessons", self.lessons.new_empty(0)))

    def trained_scores(self, targets: Sequence[Target]) -> Tensor:
        cases = self.tensor(self._cases(targets, keys_of(value for target in targets for value in properties(target))))
        return (self._tally(cases[:, 0], self._votes(cases)) + 1e-6).log()

    def _votes(self, cases: Tensor) -> Tensor:
        """[cases, members]."""
        members = self.settings.members
        roots = (cases[:, :1] * members + torch.arange(members, device=cases.device)).flatten()
        return self.trees(cases[:, 1:].repeat_interleave(members, 0), roots).argmax(1).view(len(cases), members)

    def _tally(self, words: Tensor, votes: Tensor) -> Tensor:
        weights = self.log_weights[words].softmax(1)
        return weights.new_zeros(len(votes), self.trees.labels).scatter_add_(1, votes, weights)

    def _cases(self, targets: Sequence[Target], keys: np.ndarray) -> np.ndarray:
        """[targets, 1 + properties]: the word, and the numbers of the values."""
        words = [self.inventory.numbers[target.word] for target in targets]
        return np.column_stack([words, self.values.value.find(keys).reshape(-1, _PROPERTIES)])

    def _pool(self, items: Sequence[Any]) -> list[Target]:
        read = occurrences_of(items)
        marked = locate(self.analyzer, [item for item in read if isinstance(item, Occurrence)])
        sentences = self.analyzer(all_sentences(item for item in read if isinstance(item, str)))
        targets = [
            *map(self.inventory.resolved, marked),
            *(target for sentence in sentences for target in self.inventory.targets_in(sentence)),
        ]
        return [target for target in targets if len(self.inventory.counts.get(target.word, ())) > 1]

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self.trees.labels = self.inventory.most_senses
