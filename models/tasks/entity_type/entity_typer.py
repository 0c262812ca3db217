"""The types of names, from a small dictionary and unlabelled text, by an ensemble that learns from its own votes
(Kim, Kang and Choi, "Unsupervised Named Entity Classification Models and their Ensembles")."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import chain
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core.errors import HanlexError
from hanlex.core.results import Marking, markings
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.sentence_items import read_sentence_items
from hanlex.data.records.typed_names import given_spans
from hanlex.data.splits import set_aside
from hanlex.models.analysis.analyzer import Analyzer
from hanlex.models.analysis.tools import choose_tagging_analyzer
from hanlex.models.layers.maxent import Maxent, conjunctions
from hanlex.models.layers.memory import Memory
from hanlex.models.layers.winnow import Winnow
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Bootstrapping, Counting, Stage, once
from hanlex.models.tasks.entity_type.name_mentions import Context, Mention, Parser, bare_mention
from hanlex.models.tasks.entity_type.seed_labels import UNLABELLED, SeedLabels
from hanlex.text.phrases import Matches, Phrases, longest_first
from hanlex.text.sentences import Sentence, Spans, as_items, text_of, with_offsets
from hanlex.text.tokens import Tokens, word_tokens
from hanlex.text.vocabulary import Vocabulary

logger = logging.getLogger(__name__)

_MEMORY_SHARE = 0.6  # the probability given to the one type that the memory proposes
# For each kind of voting, the share of the examples at which probability voting ends.
_LAST_SHARE = {"probability": 3 / 4, "mixed": 1 / 2, "majority": 0.0}
_ENOUGH_EXAMPLES, _ENOUGH_NAMES = 3000, 30
_MAXENT_ITERATIONS = 15
_WINNOW_CYCLES, _WINNOW_BATCH = 2, 32


@dataclass
class EntityTypeSettings:
    """The ensemble.

    Args:
        analyzer: What cuts and tags text that has no parts of speech, as for `ner`.
        entries: How many names of each type the dictionary keeps.
        rule_count: A head word seen more often than this with one type, and with no other, labels new names.
            With null, co-occurrence changes no label.
        context: The five syntactic slots, or two words on each side.
        spelling: Beyond the paper: the learners also see a name's first and last characters and its length, and
            learn as much from a rare name of the dictionary as from a common one.
        learners: Any of memory, winnow and maxent.
        voting: How the learners' answers are combined. With dictionary or refined, nothing is learnt.
        step: How many more examples each round of probability voting accepts.
        rounds: Of the loop, at most.
        documents: A file of the texts to be labelled, on which the loop then runs, as in the paper.
        loop_examples: Without `documents`, how many of the corpus's unlabelled names the loop runs on.
        one_sense: Give an unlabelled name the type that it has elsewhere in its item.
    """

    analyzer: str
    entries: int
    rule_count: int | None
    context: Context
    spelling: bool
    learners: list[Literal["memory", "winnow", "maxent"]]
    voting: Literal["dictionary", "refined", "majority", "probability", "mixed"]
    step: int
    rounds: int
    documents: str | None
    loop_examples: int
    one_sense: bool

    def __post_init__(self) -> None:
        require_between(self, 1, 10**9, "entries", "rule_count", "step", "loop_examples")
        require_between(self, 0, 10**9, "rounds")
        if not self.learners:
            raise HanlexError("--model.learners is empty. Name any of memory, winnow and maxent.")


class EntityTypes(Method):
    Settings = EntityTypeSettings
    settings: EntityTypeSettings
    adjustable = ("one_sense",)
    takes_unlabelled = True
    accepted: list[int]  # the type that each example of the loop has been given
    least_vote: Tensor  # the lowest product of probabilities that was accepted

    def __init__(self, settings: EntityTypeSettings) -> None:
        super().__init__(settings)
        self.analyzer = Analyzer()
        self.register_buffer("least_vote", torch.zeros(()))

    def stages(
        self, train: Sequence[Sentence], dev: Sequence[Sentence], unlabelled: Sequence[object] = ()
    ) -> Iterator[Stage]:
        settings = self.settings
        seeds = SeedLabels.draw(train, self.settings.entries)
        if not seeds.dictionary:
            raise HanlexError("The training data hold no names with one type. Check the label column.")
        sizes = Counter(seeds.dictionary.values())
        if scarce := [name for number, name in enumerate(seeds.types) if sizes[number] < _ENOUGH_NAMES]:
            logger.warning(
                "%s: fewer than %s names. Unlisted names will often be mistyped.", ", ".join(scarce), _ENOUGH_NAMES
            )
        # Annotated sentences serve as text too, but their labels reach the learners only through the dictionary.
        texts = [*(sentence._replace(spans=None) for sentence in train if len(sentence.words) > 1), *unlabelled]
        sentences = [item for item in [*train, *texts] if isinstance(item, Sentence)]
        self.analyzer.choose(settings.analyzer, choose_tagging_analyzer(sentences))
        self.set_extra_state({"seeds": asdict(seeds), "values": [], "accepted": []})
        corpus = self._mentions(texts)[1]
        if settings.rule_count:
            seeds.refine(corpus, settings.rule_count)
        labelled = [mention for mention in corpus if seeds.label(mention) != UNLABELLED]
        logger.info("Labelled %s of the %s names in the text.", f"{len(labelled):,}", f"{len(corpus):,}")
        if settings.spelling:
            labelled = _evenly([*labelled, *(bare_mention(name, settings.context) for name in seeds.dictionary)])
        if not settings.rounds:
            examples = []
        elif settings.documents:
            items = chain.from_iterable(read_sentence_items(settings.documents, ReadOptions(), "ner"))
            examples = self._mentions(list(items))[1]
        else:
            untyped = [mention for mention in corpus if seeds.label(mention) == UNLABELLED]
            examples = set_aside(untyped, settings.loop_examples, str)[1]
        values = Vocabulary(value for mention in (*labelled, *examples) for value in self._case(mention))
        self.set_extra_state({"seeds": asdict(seeds), "values": values.entries, "accepted": []})
        if settings.voting not in _LAST_SHARE:
            yield once("dictionary", lambda: None)
            return
        if not labelled:
            raise HanlexError(
                "No name of the dictionary occurs in the text. Give text to learn from with --data.unlabelled."
            )
        initial = self._cases(labelled), self.tensor(np.array([seeds.label(mention) for mention in labelled]))
        yield Counting(
            name="seeds", batches=lambda: [initial], accumulate=lambda batch: self._fit(*batch), update=lambda: None
        )
        if examples:
            yield self._loop(initial, examples)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Marking]:
        """A name that gets no type has no span."""
        tokens, mentions, (starts, ends) = self._mentions(items)
        labels = np.array(
            [self.seeds.label(mention, self.settings.voting != "dictionary") for mention in mentions], dtype=np.int64
        )
        scores = np.ones(len(mentions))
        if mentions and self.settings.voting in _LAST_SHARE:
            probabilities = self._probabilities(self._cases(mentions))
            if self.settings.voting == "probability":
                votes, voted = probabilities.prod(0).max(1)
                voted = voted.masked_fill(votes < self.least_vote - 1e-6, UNLABELLED)
            else:
                voted = _majority(probabilities)
            labels = np.where(labels == UNLABELLED, voted.cpu().numpy(), labels)
        owners = tokens.sentences[[mention.first for mention in mentions]]
        if self.settings.one_sense:
            labels = _one_sense(labels, list(zip(owners.tolist(), (mention.name for mention in mentions), strict=True)))
        if mentions and self.settings.voting in _LAST_SHARE:
            scores = probabilities.mean(0).cpu().numpy()[np.arange(len(labels)), labels]
        kept = labels != UNLABELLED
        counts = np.bincount(owners[kept], minlength=len(items))
        names = [self.seeds.types[label] for label in labels[kept]]
        return markings(tokens.texts, counts, starts[kept], ends[kept], names, scores[kept])

    def sentences(self, items: Sequence[Any]) -> list[Sentence]:
        """The items with tokens and parts of speech."""
        read = as_items(items)
        bare = [index for index, item in enumerate(read) if isinstance(item, str) or not item.pos]
        analyzed = dict(zip(bare, self.analyzer([text_of(read[index]) for index in bare]), strict=True))
        return [with_offsets(analyzed.get(index, item)) for index, item in enumerate(read)]

    def _loop(self, initial: tuple[Tensor, Tensor], examples: Sequence[Mention]) -> Bootstrapping:
        settings = self.settings
        unmoved = (*initial, self._cases(examples), self.tensor(np.array(list(map(self.seeds.label, examples)))))
        last = _LAST_SHARE[settings.voting] * len(examples)

        def learn(round_: int, judged: list[Tensor]) -> bool:
            seed_cases, seed_labels, cases, fixed = (part.to(self.device) for part in unmoved)
            probabilities = torch.cat(judged, 1)
            wanted = (round_ + 1) * settings.step
            by_probability = settings.voting == "probability" or wanted <= last
            if by_probability:
                votes, labels = probabilities.prod(0).max(1)
                ranked, order = votes.sort(descending=True, stable=True)
                count = max(int(min(wanted, last)), 1)
                labels[order[count:]] = UNLABELLED
                self.least_vote = ranked[count - 1].clone()
            else:
                labels = _majority(probabilities)
            labels = torch.where(fixed == UNLABELLED, labels, fixed)
            if not by_probability and labels.tolist() == self.accepted:
                return False
            self.accepted = labels.tolist()
            known = labels != UNLABELLED
            self._fit(torch.cat([seed_cases, cases[known]]), torch.cat([seed_labels, labels[known]]))
            return settings.voting != "probability" or wanted + settings.step <= last

        return Bootstrapping(
            name="loop",
            batches=lambda: [unmoved[2]],
            label=lambda _, batch: self._probabilities(batch),
            learn=learn,
            rounds=settings.rounds,
            report=lambda: {"labelled": len(self.accepted) - self.accepted.count(UNLABELLED)},
        )

    def _fit(self, cases: Tensor, labels: Tensor) -> None:
        if "memory" in self.settings.learners:
            self.memory.accumulate(cases, labels)
            self.memory.update()
        if "winnow" in self.settings.learners:
            order = torch.randperm(len(labels), device="cpu").to(labels.device)
            self.winnow.fit(_keys(cases)[order], labels[order], _WINNOW_CYCLES, _WINNOW_BATCH)
        if "maxent" in self.settings.learners:
            self.maxent.fit(_keys(cases), labels, _MAXENT_ITERATIONS)

    def _probabilities(self, cases: Tensor) -> Tensor:
        """[learners, cases, types] probabilities."""
        types = len(self.seeds.types)

        def proposal() -> Tensor:
            is_chosen = functional.one_hot(self.memory(cases).argmax(1), types).bool()
            return torch.where(is_chosen, _MEMORY_SHARE, (1 - _MEMORY_SHARE) / max(types - 1, 1))

        ask = {
            "memory": proposal,
            "winnow": lambda: self.winnow(_keys(cases)),
            "maxent": lambda: self.maxent(_keys(cases)),
        }
        return torch.stack([ask[name]() for name in self.settings.learners]).detach()

    def _mentions(self, items: Sequence[Any]) -> tuple[Tokens, list[Mention], np.ndarray]:
        """Also their starts and ends. An item's own spans are its names; else its proper nouns and listed names are."""
        given = [given_spans(item, f"item {number}") for number, item in enumerate(items, 1)]
        tokens = word_tokens(self.sentences(items))
        parser = Parser(tokens, self.settings.context)
        firsts, stops = np.array(list(parser.proper_nouns()), dtype=np.int64).reshape(-1, 2).T
        listed = self._listed.matches(tokens)
        listed = listed.where(tokens.bounds[listed.firsts + listed.sizes] - tokens.bounds[listed.firsts] > 1)
        both = Matches(*map(np.concatenate, zip(listed, (firsts, stops - firsts, firsts), strict=True)))
        firsts, sizes, _ = longest_first(both, len(tokens))
        detected = np.stack([firsts, firsts + sizes, tokens.starts[firsts], tokens.ends[firsts + sizes - 1]])
        detected = detected[:, np.array([spans is None for spans in given], dtype=bool)[tokens.sentences[firsts]]]
        spans = [item_spans or Spans((), (), ()) for item_spans in given]
        places = [[place for item_spans in spans for place in item_spans[side]] for side in (0, 1)]
        rows = np.concatenate([detected, np.array([*tokens.locate(spans), *places], dtype=np.int64)], 1)
        rows = rows[:, rows[0].argsort(kind="stable")]
        rows = rows[:, rows[0] < rows[1]]
        return tokens, [parser.mention(first, stop) for first, stop in rows[:2].T.tolist()], rows[2:]

    def _cases(self, mentions: Sequence[Mention]) -> Tensor:
        return self.tensor(self._values.encode(list(map(self._case, mentions))) + 1)

    def _case(self, mention: Mention) -> tuple[str, ...]:
        name = mention.name
        return (
            (*mention.case, name[:1], name[-1:], name[-2:], str(len(name))) if self.settings.spelling else mention.case
        )

    def get_extra_state(self) -> dict[str, Any]:
        return {"seeds": asdict(self.seeds), "values": self._values.entries, "accepted": self.accepted}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.seeds = SeedLabels(**state["seeds"])
        self._values = Vocabulary[str](state["values"])
        self._listed = Phrases.of_texts(
            list(self.seeds.dictionary), np.array(list(self.seeds.dictionary.values()), dtype=np.int64)
        )
        types = len(self.seeds.types)
        self.memory = Memory(types)
        self.winnow = Winnow(types)
        self.maxent = Maxent(types)
        self.accepted = state["accepted"]


def _evenly(mentions: Sequence[Mention]) -> list[Mention]:
    """A few common places would otherwise outweigh all the people. With fewer names, each keeps more mentions."""
    by_name = defaultdict(list)
    for mention in mentions:
        by_name[mention.name].append(mention)
    each = max(_ENOUGH_EXAMPLES // len(by_name), 1)
    return [mention for name_mentions in by_name.values() for mention in name_mentions[:each]]


def _keys(cases: Tensor) -> Tensor:
    return conjunctions(cases, [[column] for column in range(cases.shape[1])])


def _majority(probabilities: Tensor) -> Tensor:
    """A type needs more than half of the learners."""
    votes, labels = functional.one_hot(probabilities.argmax(2), probabilities.shape[2]).sum(0).max(1)
    return labels.masked_fill(2 * votes <= len(probabilities), UNLABELLED)


def _one_sense(labels: np.ndarray, names: Sequence[tuple[int, str]]) -> np.ndarray:
    """`names` gives each mention's item and name."""
    types: dict[tuple[int, str], Counter[int]] = defaultdict(Counter)
    for name, label in zip(names, labels.tolist(), strict=True):
        if label != UNLABELLED:
            types[name][label] += 1
    commonest = [types[name].most_common(1)[0][0] if name in types else UNLABELLED for name in names]
    return np.where(labels == UNLABELLED, np.array(commonest, dtype=np.int64), labels)
