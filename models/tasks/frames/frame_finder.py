"""What the methods of `frames` share: HowNet's senses for a noun and its verb, and the tree that keeps them."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core.results import Link, Marking, Rows, Span
from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.dependency_treebanks import noun_verb_arcs
from hanlex.data.records.text_items import texts_of
from hanlex.data.resources import hownet
from hanlex.data.resources.hownet import HowNet, features_of, read_hownet
from hanlex.data.resources.locations import find_resource
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import Method
from hanlex.models.tasks.frames.clause_reader import NOUN, VERB, Word
from hanlex.models.tasks.frames.knowledge_tree import KnowledgeTree
from hanlex.text.vocabulary import Vocabulary

logger = logging.getLogger(__name__)

Senses = tuple[str, str]  # of a noun and of a verb

_NOUN_CLASSES = Vocabulary(
    [
        *("bacteria", "AnimalHuman", "human", "plant", "artifact", "natural", "fact", "mental", "phenomena", "shape"),
        *("InstitutePlace", "location", "time", "attribute", "quantity"),
    ]
)


@dataclass
class FrameSettings:
    """Senses.

    Args:
        hownet: A folder with HowNet; auto for the data set lexicon-hownet, if it is there; or none.
    """

    hownet: str


class Frame(NamedTuple):
    noun: Word
    verb: Word
    senses: Senses
    how: str  # what speaks for the pair
    score: float


class Frames(Method, TableModule):
    settings: FrameSettings
    takes_unlabelled = True
    conditions: Tensor  # [noun classes + 1, verb sememes + 1] the support of each; the last of both is for any other

    def __init__(self, settings: FrameSettings) -> None:
        super().__init__(settings)
        self.hownet = HowNet()
        self.tree = KnowledgeTree()
        self.verb_sememes = Vocabulary[str]()
        self.register_buffer("conditions", torch.empty(0))

    def frames(self, texts: Sequence[str]) -> list[list[Frame]]:
        raise NotImplementedError

    def table(self) -> Rows:
        return Rows(self.tree.rows())

    def predict(self, items: Sequence[Any], top_k: int) -> list[Marking]:
        texts = texts_of(items)
        return list(map(_marking, texts, self.frames(texts)))

    def find_hownet(self) -> None:
        folder = find_resource(self.settings.hownet, hownet.DATA_SET)
        if not folder:
            logger.warning("Without HowNet, each word is its own sense. Name its folder with --model.hownet.")
        self.hownet = read_hownet(folder) if folder else HowNet()

    def learn_senses(self, treebank: Sequence[Analysis]) -> None:
        """The keeping conditions and the first frames. An arc is shared among its words' senses."""
        arcs: list[tuple[str, str, str]] = []
        for sentence in treebank:
            lemmas = dict(zip(sentence.starts, sentence.lemmas, strict=True))
            arcs += [
                (lemmas[noun], lemmas[verb], sentence.text) for noun, _, verb, _ in sorted(noun_verb_arcs(sentence))
            ]
        readings = [self._readings(noun, verb) for noun, verb, _ in arcs]
        self.verb_sememes = Vocabulary(main_sememe(verb) for pair_readings in readings for _, verb in pair_readings)
        shares = self.tensor(
            np.array([1 / len(pair_readings) for pair_readings in readings for _ in pair_readings], dtype=np.float32)
        )
        self.conditions = shares.new_zeros(len(_NOUN_CLASSES) + 1, len(self.verb_sememes) + 1)
        self.conditions.index_put_(
            self._cells([senses for pair_readings in readings for senses in pair_readings]), shares, accumulate=True
        )
        self.conditions[-1] *= not self.hownet.glossary  # a noun of no class meets no condition
        for (noun, verb, text), pair_readings, supports in zip(arcs, readings, self._supports(readings), strict=True):
            self.tree.add((noun, verb), pair_readings[int(np.argmax(supports))], text)

    def keep_frames(self, texts: Sequence[str]) -> None:
        for text, frames in zip(texts, self.frames(texts), strict=True):
            for frame in frames:
                self.tree.add((frame.noun.text, frame.verb.text), frame.senses, text)

    def best_senses(self, pairs: Sequence[tuple[str, str]]) -> list[tuple[Senses, float]]:
        """For each noun and verb: the senses that the tree knows best, and their keeping condition's support."""
        readings = [self._readings(*pair) for pair in pairs]
        return [
            max(
                zip(pair_readings, supports, strict=True), key=lambda scored: (*self.tree.support(scored[0]), scored[1])
            )
            for pair_readings, supports in zip(readings, self._supports(readings), strict=True)
        ]

    def noun_class(self, sense: str) -> int:
        lineage = (sememe.partition("|")[0] for sememe in self.hownet.lineage(main_sememe(sense)))
        return next((_NOUN_CLASSES.index[name] for name in lineage if name in _NOUN_CLASSES), -1)

    def _readings(self, noun: str, verb: str) -> list[Senses]:
        """A word that HowNet lacks stands for its own sense."""
        nouns = self.hownet.definitions(noun, NOUN) or [noun]
        verbs = self.hownet.definitions(verb, VERB) or [verb]
        return [(noun_sense, other) for noun_sense in nouns for other in verbs]

    def _cells(self, senses: Sequence[Senses]) -> tuple[Tensor, Tensor]:
        classes = [self.noun_class(noun) for noun, _ in senses]
        sememes = [self.verb_sememes.index.get(main_sememe(verb), -1) for _, verb in senses]
        return self.tensor(np.array(classes, dtype=np.int64)), self.tensor(np.array(sememes, dtype=np.int64))

    def _supports(self, readings: Sequence[Sequence[Senses]]) -> list[list[float]]:
        flat = iter(
            self.conditions[self._cells([senses for pair_readings in readings for senses in pair_readings])].tolist()
        )
        return [[next(flat) for _ in pair_readings] for pair_readings in readings]

    def get_extra_state(self) -> dict[str, Any]:
        return {"hownet": self.hownet.packed(), "tree": self.tree.frames, "sememes": self.verb_sememes.entries}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.hownet = HowNet.unpacked(state["hownet"])
        self.tree = KnowledgeTree(state["tree"])
        self.verb_sememes = Vocabulary(state["sememes"])


@lru_cache(maxsize=2**16)
def main_sememe(definition: str) -> str:
    return features_of(definition)[0].sememe


def _marking(text: str, frames: Sequence[Frame]) -> Marking:
    """A word of several frames has its sense in the surest."""
    spans: dict[Word, Span] = {}
    for frame in sorted(frames, key=lambda frame: -frame.score):
        for word, sense in zip((frame.noun, frame.verb), frame.senses, strict=True):
            written = text[word.start : word.end]
            spans.setdefault(word, Span(start=word.start, end=word.end, text=written, label=sense, score=frame.score))
    numbers = {word: number for number, word in enumerate(sorted(spans, key=lambda word: word.start))}
    links: list[Link] = [
        {"from": numbers[frame.noun], "to": numbers[frame.verb], "label": frame.how, "score": frame.score}
        for frame in frames
    ]
    return {"input": text, "spans": [spans[word] for word in numbers], "links": links}
