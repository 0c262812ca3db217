"""Noun-verb event frames (Tsai, Hsieh and Hsu): meaningful pairs of a noun's sense and a verb's, found in raw Chinese.

`data/senses/frames.py` has the first two processes. Here pairs are generated and confirmed, and kept in the tree.
"""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any, Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.data.documents.items import texts_of
from hanlex.data.grammar.analysis import Analysis
from hanlex.data.lexical import hownet
from hanlex.data.lexical.hownet import HowNet, features_of, read_hownet
from hanlex.data.lexical.resources import find_resource
from hanlex.data.results import Rows
from hanlex.data.senses.frames import NOUN, VERB, Arc, ClauseReader, Tagging, Word, final_sequence, noun_verb_arcs
from hanlex.data.senses.knowledge_tree import KnowledgeTree
from hanlex.data.vocabulary import Vocabulary
from hanlex.models.layers.tables import TableModule
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once

logger = logging.getLogger(__name__)

_NOUN_CLASSES = Vocabulary(
    [
        *("bacteria", "AnimalHuman", "human", "plant", "artifact", "natural", "fact", "mental", "phenomena", "shape"),
        *("InstitutePlace", "location", "time", "attribute", "quantity"),
    ]
)
_PAPERS_MAPPINGS = ("^ [N V] ADJ N $", "^ N [V ADJ N] $", "^ [N V] $", "^ [N ADJ ADV V] $")  # its appendix B
_FARTHEST = 8  # words between a noun and its verb


@dataclass
class FrameSettings:
    """Noun-verb frames.

    Args:
        hownet: A folder with HowNet; auto for the data set lexicon-hownet, if it is there; or none.
        pairs: By the `mappings` that the treebank gives; or each verb with its `nearest` noun, unconfirmed.
        least_precision: A part-of-speech pattern generates a pair if this share of its pairs in the treebank are arcs.
        least_support: A keeping condition needs so many arcs. An arc is shared among its words' senses.
        own_counts: Tag a word by its own counts first. The paper asks only its neighbour's.
    """

    hownet: str
    pairs: Literal["mappings", "nearest"]
    least_precision: float
    least_support: float
    own_counts: bool

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "least_precision")
        require_between(self, 0, 10**6, "least_support")


class Pair(NamedTuple):
    noun: Word
    verb: Word
    patterns: tuple[str, ...]  # of the final sequence: all of it, then less and less round the two
    template: str

    @property
    def arc(self) -> Arc:
        return self.noun.start, self.noun.end, self.verb.start, self.verb.end


class Frames(Method, TableModule):
    Settings = FrameSettings
    settings: FrameSettings
    takes_unlabelled = True
    adjustable = ("least_precision", "least_support")
    conditions: Tensor  # [noun classes + 1, verb sememes + 1] the support of each; the last of both is for any other

    def __init__(self, settings: FrameSettings) -> None:
        super().__init__(settings)
        self.reader, self.tree = ClauseReader(HowNet(), Tagging(), settings.own_counts), KnowledgeTree()
        self.verb_sememes, self.mappings, self.templates = Vocabulary[str](), dict[str, float](), set[str]()
        self.register_buffer("conditions", torch.empty(0))

    def stages(self, train: Sequence[Analysis], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        folder = find_resource(self.settings.hownet, hownet.DATA_SET)
        if not folder:
            logger.warning("Without HowNet, each word is its own sense. Name its folder with --model.hownet.")
        self.reader = ClauseReader(
            read_hownet(folder) if folder else HowNet(), Tagging.of(train), self.settings.own_counts
        )
        yield once("treebank", lambda: self._learn(train))
        if unlabelled:
            yield once("discovery", lambda: self._discover(texts_of(unlabelled)))

    def table(self) -> Rows:
        return Rows(self.tree.rows())

    def predict(self, items: Sequence[Any], top_k: int) -> list[dict[str, Any]]:
        results = []
        texts = texts_of(items)
        for text, frames in zip(texts, self._frames(texts), strict=True):
            spans: dict[Word, dict[str, Any]] = {}
            for pair, senses, _, score in sorted(frames, key=lambda frame: -frame[3]):
                for word, sense in zip(pair[:2], senses, strict=True):
                    span = {"start": word.start, "end": word.end, "text": text[word.start : word.end]}
                    spans.setdefault(word, span | {"label": sense, "score": score})
            numbers = {word: number for number, word in enumerate(sorted(spans, key=lambda word: word.start))}
            links = [
                {"from": numbers[pair.noun], "to": numbers[pair.verb], "label": how, "score": score}
                for pair, _, how, score in frames
            ]
            results.append({"input": text, "spans": [spans[word] for word in numbers], "links": links})
        return results

    def _learn(self, treebank: Sequence[Analysis]) -> None:
        seen, right, templates = Counter[str](), Counter[str](), Counter[str]()
        arcs: list[tuple[str, str, str]] = []
        for sentence in treebank:
            gold, lemmas = noun_verb_arcs(sentence), dict(zip(sentence.starts, sentence.lemmas, strict=True))
            arcs += [(lemmas[noun], lemmas[verb], sentence.text) for noun, _, verb, _ in sorted(gold)]
            for pair in self._pairs(sentence.text):
                seen.update(pair.patterns)
                right.update(pair.patterns * (pair.arc in gold))
                templates[pair.template] += 1 if pair.arc in gold else -1
        least = 3 if len(arcs) > 1000 else 1
        self.mappings = {
            pattern: round(right[pattern] / (count + 0.5), 4) for pattern, count in seen.items() if count >= least
        }
        self.mappings |= {
            one: max(self.mappings.get(one, 0), self.settings.least_precision) for one in _PAPERS_MAPPINGS
        }
        self.templates = set(+templates)
        readings = [self._senses(noun, verb) for noun, verb, _ in arcs]
        self.verb_sememes = Vocabulary(_main(verb) for own in readings for _, verb in own)
        shares = self.tensor(np.array([1 / len(own) for own in readings for _ in own], dtype=np.float32))
        self.conditions = shares.new_zeros(len(_NOUN_CLASSES) + 1, len(self.verb_sememes) + 1)
        self.conditions.index_put_(self._cells([one for own in readings for one in own]), shares, accumulate=True)
        self.conditions[-1] *= not self.reader.hownet.glossary  # a noun of no class meets no condition
        for (noun, verb, text), own, supports in zip(arcs, readings, self._supports(readings), strict=True):
            self.tree.add((noun, verb), own[int(np.argmax(supports))], text)

    def _discover(self, texts: Sequence[str]) -> None:
        """What is confirmed teaches its template, and the second pass applies those."""
        for is_last in (False, True):
            for text, frames in zip(texts, self._frames(texts), strict=True):
                self.templates.update(pair.template for pair, *_ in frames)
                for pair, senses, _, _ in frames if is_last else ():
                    self.tree.add((pair.noun.text, pair.verb.text), senses, text)

    def _frames(self, texts: Sequence[str]) -> list[list[tuple[Pair, tuple[str, str], str, float]]]:
        """Process 4: each confirmed pair, with its senses, what confirmed it, and its pattern's precision."""
        generated = [(row, pair, score) for row, text in enumerate(texts) for pair, score in self._generated(text)]
        readings = [self._senses(pair.noun.text, pair.verb.text) for _, pair, _ in generated]
        found: list[list[Any]] = [[] for _ in texts]
        for (row, pair, score), own, supports in zip(generated, readings, self._supports(readings), strict=True):
            ranked = [(*self.tree.support(senses), support) for senses, support in zip(own, supports, strict=True)]
            best = max(range(len(own)), key=ranked.__getitem__)
            checks = {
                "nearest": self.settings.pairs == "nearest",
                "known frame": self.tree.has_words(pair.noun.text, pair.verb.text),
                "keeping condition": supports[best] >= self.settings.least_support,
                "template": pair.template in self.templates,
            }
            if how := next((name for name, holds in checks.items() if holds), None):
                found[row].append((pair, own[best], how, score))
        return found

    def _generated(self, text: str) -> list[tuple[Pair, float]]:
        """Process 3, step 2."""
        scored = [
            (pair, next((self.mappings[one] for one in pair.patterns if one in self.mappings), 0.0))
            for pair in self._pairs(text)
        ]
        if self.settings.pairs == "mappings":
            return [(pair, score) for pair, score in scored if score >= self.settings.least_precision]
        by_verb = defaultdict(list)
        for pair, score in scored:
            by_verb[pair.verb].append(
                (max(pair.noun.start - pair.verb.end, pair.verb.start - pair.noun.end), pair, score)
            )
        return [min(own)[1:] for own in by_verb.values()]

    def _pairs(self, text: str) -> Iterator[Pair]:
        for clause in self.reader.clauses(text):
            words = final_sequence(clause)
            tags, texts = ["^", *map(_pattern_tag, words), "$"], [word.text for word in clause]
            nouns, verbs = ([at for at, word in enumerate(words) if word.pos == pos] for pos in (NOUN, VERB))
            for verb, noun in product(verbs, nouns):
                if abs(verb - noun) <= _FARTHEST:
                    first, last = sorted((verb + 1, noun + 1))
                    core = " ".join(tags[first : last + 1])
                    around: tuple[tuple[list[str], list[str]], ...] = (
                        (tags[:first], tags[last + 1 :]),
                        (tags[first - 1 : first], tags[last + 1 : last + 2]),
                        ([], tags[last + 1 : last + 2]),
                        ([], []),
                    )
                    patterns = dict.fromkeys(" ".join([*before, f"[{core}]", *after]) for before, after in around)
                    template = texts.copy()
                    template[clause.index(words[noun])], template[clause.index(words[verb])] = NOUN, VERB
                    yield Pair(words[noun], words[verb], tuple(patterns), " ".join(template))

    def _senses(self, noun: str, verb: str) -> list[tuple[str, str]]:
        """Process 3, step 3. A word that HowNet lacks stands for its own sense."""
        net = self.reader.hownet
        return list(product(net.definitions(noun, NOUN) or [noun], net.definitions(verb, VERB) or [verb]))

    def _cells(self, senses: Sequence[tuple[str, str]]) -> tuple[Tensor, Tensor]:
        lineages = ([one.partition("|")[0] for one in self.reader.hownet.lineage(_main(noun))] for noun, _ in senses)
        classes = [next((_NOUN_CLASSES.index[one] for one in own if one in _NOUN_CLASSES), -1) for own in lineages]
        sememes = [self.verb_sememes.index.get(_main(verb), -1) for _, verb in senses]
        return self.tensor(np.array(classes, dtype=np.int64)), self.tensor(np.array(sememes, dtype=np.int64))

    def _supports(self, readings: Sequence[Sequence[tuple[str, str]]]) -> list[list[float]]:
        flat = iter(self.conditions[self._cells([one for own in readings for one in own])].tolist())
        return [[next(flat) for _ in own] for own in readings]

    def get_extra_state(self) -> dict[str, Any]:
        state = {"hownet": self.reader.hownet.packed(), "tagging": vars(self.reader.tagging), "tree": self.tree.frames}
        return state | {
            "sememes": self.verb_sememes.entries,
            "mappings": self.mappings,
            "templates": sorted(self.templates),
        }

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.reader = ClauseReader(
            HowNet.unpacked(state["hownet"]), Tagging(**state["tagging"]), self.settings.own_counts
        )
        self.tree, self.verb_sememes = KnowledgeTree(state["tree"]), Vocabulary(state["sememes"])
        self.mappings, self.templates = state["mappings"], set(state["templates"])


def _pattern_tag(word: Word) -> str:
    """A character alone is often a piece of an unlisted word, or else a function word, which stands for itself."""
    return word.pos if len(word.text) > 1 else f"{word.pos}1" if word.pos in (NOUN, VERB) else word.text


@lru_cache(maxsize=2**16)
def _main(definition: str) -> str:
    return features_of(definition)[0].sememe
