"""New words: a corpus's repeated strings go through a chain of agents, until one confirms them."""

import logging
from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.core.results import Row, Rows
from hanlex.core.table_rows import listed
from hanlex.data.resources.word_lists import JIEBA, Entry, read_word_list
from hanlex.models.layers.maxent import Maxent, conjunctions
from hanlex.models.learners import maxent_stage
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.new_words.confirmation_checks import (
    ACCEPTED_BY_CLASSIFIER,
    CONFIRMED,
    DENIED,
    FREQUENT,
    LISTED,
    REJECTED,
    Checks,
    confirm,
)
from hanlex.models.tasks.new_words.evidence import Dictionary, Evidence
from hanlex.models.tasks.new_words.string_features import NAMES, TEMPLATES, string_features
from hanlex.text.repeats import Clauses, Repeat, find_repeats
from hanlex.text.sentences import Sentence
from hanlex.text.tokens import folded_words, name_hashes
from hanlex.text.word_classes import word_class

logger = logging.getLogger(__name__)

_FEWEST_EXAMPLES = 200  # of words, and of other strings
_SLICE_CHARACTERS, _SLICES = 200_000, 5  # what the learned agent trains on
_ITERATIONS, _DAMPING = 40, 50.0
_EXAMPLE_REACH = 15


@dataclass
class NewWordSettings:
    """Finding new words.

    Args:
        agents: In order. A string that one does not confirm goes to the next.
        dictionary: A word list, or jieba for its own. With auto, the training data's words, or jieba's for raw text.
        dictionary_size: How many of the commonest words are kept.
        min_frequency: Of a string to be judged.
        max_length: Of a string, in characters.
        sampled: How many of a string's clauses are looked at.
        enough: The frequency at which `confirm`, as its last check, and `frequency` take a string for a word.
        min_probability: At which `learned` does.
        checks: Of `confirm`: all, all but the patterns of parts of speech, or only the stop words and symbols.
    """

    agents: list[Literal["confirm", "frequency", "learned"]]
    dictionary: str
    dictionary_size: int | None
    min_frequency: int
    max_length: int
    sampled: int
    enough: int
    min_probability: float
    checks: Checks = "no-patterns"

    def __post_init__(self) -> None:
        require_between(self, 1, 10**9, "dictionary_size", "sampled", "enough")
        require_between(self, 2, 10**9, "min_frequency")
        require_between(self, 2, 64, "max_length")
        require_between(self, 0, 1, "min_probability")
        if not self.agents:
            raise HanlexError("--model.agents is empty. Name any of confirm, frequency and learned.")


class NewWords(Method):
    Settings = NewWordSettings
    settings: NewWordSettings
    adjustable = ("min_frequency", "max_length", "enough", "min_probability", "checks")

    def __init__(self, settings: NewWordSettings) -> None:
        super().__init__(settings)
        self.maxent = Maxent(2, cutoff=2)
        self.dictionary = Dictionary({})

    def stages(self, train: Sequence[Sentence], dev: Sequence[Sentence]) -> Iterator[Stage]:
        known = self._read_dictionary(train)
        self.dictionary = Dictionary(dict(list(known.items())[: self.settings.dictionary_size]))
        if "learned" not in self.settings.agents:
            yield once("dictionary", lambda: None)
            return
        # A string that the dictionary has is judged as if it had not, so the dictionary can serve as the answers.
        examples = [(case, repeat.text in known) for texts in _slices(train) for repeat, case in self._cases(texts)]
        if min(Counter(is_word for _, is_word in examples)[answer] for answer in (False, True)) < _FEWEST_EXAMPLES:
            logger.warning(
                "The text repeats too few strings to learn from, so the learned agent will use the six checks."
            )
            yield once("dictionary", lambda: None)
            return
        keys = self._keys([case for case, _ in examples])
        labels = self.tensor(np.array([is_word for _, is_word in examples], dtype=np.int64))
        yield maxent_stage("agent", self.maxent, lambda: (keys, labels), _ITERATIONS, _DAMPING)

    def predict(self, items: Sequence[str], top_k: int) -> Rows:
        """New words first, then listed ones, then the strings that were turned down."""
        return self._table(items, leave_out=False)

    def predict_for_scoring(self, items: Sequence[str], top_k: int) -> Rows:
        """As in the paper, a listed word is judged as if it were not listed."""
        return self._table(items, leave_out=True)

    def _table(self, texts: Sequence[str], leave_out: bool) -> Rows:
        evidence, repeats = self._gather(texts)
        counts = {text: len(repeat.places) for text, repeat in repeats.items()}
        listed = {text for text in repeats if not leave_out and text in self.dictionary.classes}
        verdicts = dict.fromkeys(listed, ("dictionary", LISTED, 1.0))
        confirmed = set[str]()
        for agent in self.settings.agents:
            # Short strings come first, so that a longer one can find its parts among those confirmed.
            undecided = [repeat for text, repeat in repeats.items() if text not in confirmed and text not in listed]
            judgements = self._judge(agent, undecided, evidence, counts, confirmed)
            for repeat, (code, score) in zip(undecided, judgements, strict=True):
                verdicts[repeat.text] = agent, code, score
                if code.startswith(CONFIRMED):
                    confirmed.add(repeat.text)
        rows = [_row(repeat, *verdicts[text], evidence) for text, repeat in repeats.items()]
        return Rows(
            sorted(rows, key=lambda row: (not row["is_word"], row["code"] == LISTED, -row["score"], -row["frequency"]))
        )

    def _judge(
        self,
        agent: str,
        repeats: Sequence[Repeat],
        evidence: Evidence,
        counts: dict[str, int],
        confirmed: Container[str],
    ) -> Iterator[tuple[str, float]]:
        if agent == "learned" and len(self.maxent.keys) and repeats:
            cases = [string_features(repeat, evidence, counts, self.settings.enough) for repeat in repeats]
            for (code, *_), probability in zip(cases, self.maxent(self._keys(cases))[:, 1].tolist(), strict=True):
                # Where the six checks agree, their code gives the reason.
                is_word = probability >= self.settings.min_probability
                letter, fallback = (CONFIRMED, ACCEPTED_BY_CLASSIFIER) if is_word else (DENIED, REJECTED)
                yield code if code.startswith(letter) else fallback, round(probability, 4)
            return
        for repeat in repeats:
            if agent != "frequency":
                code = confirm(repeat, evidence, confirmed, self.settings.enough, self.settings.checks)
            else:
                code = FREQUENT if len(repeat.places) >= self.settings.enough else REJECTED
            yield code, float(code.startswith(CONFIRMED))

    def _gather(self, texts: Sequence[str]) -> tuple[Evidence, dict[str, Repeat]]:
        settings = self.settings
        clauses = Clauses(texts)
        repeats = find_repeats(clauses, settings.min_frequency, settings.max_length)
        evidence = Evidence(self.dictionary, clauses, settings.max_length, self.tensor)
        if settings.agents != ["frequency"]:
            evidence.look_at_clauses(repeats, settings.sampled)
        return evidence, {repeat.text: repeat for repeat in repeats}

    def _cases(self, texts: Sequence[str]) -> Iterator[tuple[Repeat, tuple[str, ...]]]:
        evidence, repeats = self._gather(texts)
        counts = {text: len(repeat.places) for text, repeat in repeats.items()}
        return (
            (repeat, string_features(repeat, evidence, counts, self.settings.enough)) for repeat in repeats.values()
        )

    def _keys(self, cases: Sequence[tuple[str, ...]]) -> Tensor:
        hashes = name_hashes([value for case in cases for value in case]).reshape(-1, len(NAMES))
        return conjunctions(self.tensor(hashes), TEMPLATES)

    def _read_dictionary(self, train: Sequence[Sentence]) -> dict[str, str]:
        """The commonest words first."""
        if self.settings.dictionary == "auto" and any(sentence.words for sentence in train):
            tagged = Counter(
                pair
                for sentence in train
                for pair in zip(sentence.words, sentence.pos or [""] * len(sentence.words), strict=True)
            )
            entries = [Entry(word, tag, count) for (word, tag), count in tagged.items()]
        else:
            entries = read_word_list(JIEBA if self.settings.dictionary == "auto" else self.settings.dictionary)
        counts = Counter[str]()
        classes = defaultdict(set)
        for word, entry in zip(folded_words([entry.text for entry in entries]), entries, strict=True):
            counts[word] += entry.frequency
            classes[word].add(word_class(entry.label).replace("proper", "noun") or "other")
        return {word: " ".join(sorted(classes[word])) for word, _ in counts.most_common()}

    def get_extra_state(self) -> dict[str, str]:
        """The words of each set of classes, which is much shorter than the other way round."""
        by_classes = defaultdict(list)
        for word, classes in self.dictionary.classes.items():
            by_classes[classes].append(word)
        return {classes: " ".join(words) for classes, words in by_classes.items()}

    def set_extra_state(self, state: dict[str, str]) -> None:
        self.dictionary = Dictionary({word: classes for classes, words in state.items() for word in words.split(" ")})


def _slices(train: Sequence[Sentence]) -> Iterator[list[str]]:
    numbers = np.cumsum([0] + [len(sentence.text) for sentence in train[:-1]]) // _SLICE_CHARACTERS
    for number in np.unique(np.linspace(0, numbers[-1], _SLICES).round()):
        yield [train[index].text for index in np.flatnonzero(numbers == number).tolist()]


def _row(repeat: Repeat, agent: str, code: str, score: float, evidence: Evidence) -> Row:
    clauses = evidence.clauses
    first = int(repeat.places[0])
    number = clauses.numbers[first]
    stop = first + len(repeat.text)
    return {
        "word": clauses.written(first, stop),
        "frequency": len(repeat.places),
        "is_word": code.startswith(CONFIRMED),
        "code": code,
        "agent": agent,
        "score": score,
        **listed("parts", [repeat.text] if code == LISTED else evidence.parts(repeat.text), "/"),
        "example": clauses.written(
            max(clauses.bounds[number], first - _EXAMPLE_REACH), min(clauses.bounds[number + 1], stop + _EXAMPLE_REACH)
        ),
    }
