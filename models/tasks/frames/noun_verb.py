"""Noun-verb event frames (Tsai, Hsieh and Hsu): meaningful pairs of a noun's sense and a verb's, found in raw Chinese.

`clause_reader.py` has the first two processes. Here pairs are generated and confirmed, and kept in the tree.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Literal, NamedTuple

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.records.dependency_treebanks import Arc, noun_verb_arcs
from hanlex.data.records.text_items import texts_of
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.frames.clause_reader import NOUN, VERB, ClauseReader, Tagging, Word, final_sequence
from hanlex.models.tasks.frames.frame_finder import Frame, Frames, FrameSettings

_PAPERS_MAPPINGS = ("^ [N V] ADJ N $", "^ N [V ADJ N] $", "^ [N V] $", "^ [N ADJ ADV V] $")  # its appendix B
_FEW_ARCS = 1000  # up to here a pattern counts though it was seen once
_FARTHEST = 8  # words between a noun and its verb


@dataclass
class NounVerbSettings(FrameSettings):
    """Noun-verb frames.

    Args:
        pairs: By the `mappings` that the treebank gives; or each verb with its `nearest` noun, unconfirmed.
        least_precision: A part-of-speech pattern generates a pair if this share of its pairs in the treebank are arcs.
        least_support: A keeping condition needs so many arcs. An arc is shared among its words' senses.
        own_counts: Tag a word by its own counts first. The paper asks only its neighbour's.
    """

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


class NounVerb(Frames):
    Settings = NounVerbSettings
    settings: NounVerbSettings
    adjustable = ("least_precision", "least_support")

    def __init__(self, settings: NounVerbSettings) -> None:
        super().__init__(settings)
        self.reader = ClauseReader(self.hownet, Tagging(), settings.own_counts)
        self.mappings = dict[str, float]()
        self.templates = set[str]()

    def stages(self, train: Sequence[Analysis], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        self.find_hownet()
        self.reader = ClauseReader(self.hownet, Tagging.of(train), self.settings.own_counts)
        yield once("treebank", lambda: self._learn(train))
        if unlabelled:
            yield once("discovery", lambda: self._discover(texts_of(unlabelled)))

    def frames(self, texts: Sequence[str]) -> list[list[Frame]]:
        frames: list[list[Frame]] = [[] for _ in texts]
        for row, _, frame in self._confirmed(texts):
            frames[row].append(frame)
        return frames

    def _learn(self, treebank: Sequence[Analysis]) -> None:
        seen = Counter[str]()
        right = Counter[str]()
        templates = Counter[str]()
        arcs = 0
        for sentence in treebank:
            gold = noun_verb_arcs(sentence)
            arcs += len(gold)
            for pair in self._pairs(sentence.text):
                seen.update(pair.patterns)
                right.update(pair.patterns * (pair.arc in gold))
                templates[pair.template] += 1 if pair.arc in gold else -1
        least = 3 if arcs > _FEW_ARCS else 1
        self.mappings = {
            pattern: round(right[pattern] / (count + 0.5), 4) for pattern, count in seen.items() if count >= least
        }
        self.mappings |= {
            pattern: max(self.mappings.get(pattern, 0), self.settings.least_precision) for pattern in _PAPERS_MAPPINGS
        }
        self.templates = set(+templates)
        self.learn_senses(treebank)

    def _discover(self, texts: Sequence[str]) -> None:
        """What is confirmed teaches its template, and the second pass applies those."""
        self.templates |= {pair.template for _, pair, _ in self._confirmed(texts)}
        self.keep_frames(texts)

    def _confirmed(self, texts: Sequence[str]) -> Iterator[tuple[int, Pair, Frame]]:
        """Process 3, step 3, and process 4. A frame's score is its pattern's precision."""
        generated = [(row, pair, score) for row, text in enumerate(texts) for pair, score in self._generated(text)]
        readings = self.best_senses([(pair.noun.text, pair.verb.text) for _, pair, _ in generated])
        for (row, pair, score), (senses, support) in zip(generated, readings, strict=True):
            checks = {
                "nearest": self.settings.pairs == "nearest",
                "known frame": self.tree.has_words(pair.noun.text, pair.verb.text),
                "keeping condition": support >= self.settings.least_support,
                "template": pair.template in self.templates,
            }
            if how := next((name for name, holds in checks.items() if holds), None):
                yield row, pair, Frame(pair.noun, pair.verb, senses, how, score)

    def _generated(self, text: str) -> list[tuple[Pair, float]]:
        """Process 3, step 2."""
        scored = [
            (pair, next((self.mappings[pattern] for pattern in pair.patterns if pattern in self.mappings), 0.0))
            for pair in self._pairs(text)
        ]
        if self.settings.pairs == "mappings":
            return [(pair, score) for pair, score in scored if score >= self.settings.least_precision]
        by_verb = defaultdict(list)
        for pair, score in scored:
            by_verb[pair.verb].append(
                (max(pair.noun.start - pair.verb.end, pair.verb.start - pair.noun.end), pair, score)
            )
        return [min(by_distance)[1:] for by_distance in by_verb.values()]

    def _pairs(self, text: str) -> Iterator[Pair]:
        for clause in self.reader.clauses(text):
            words = final_sequence(clause)
            tags = ["^", *map(_pattern_tag, words), "$"]
            texts = [word.text for word in clause]
            nouns, verbs = (
                [position for position, word in enumerate(words) if word.pos == pos] for pos in (NOUN, VERB)
            )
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

    def get_extra_state(self) -> dict[str, Any]:
        state = {"tagging": vars(self.reader.tagging), "mappings": self.mappings, "templates": sorted(self.templates)}
        return super().get_extra_state() | state

    def set_extra_state(self, state: dict[str, Any]) -> None:
        super().set_extra_state(state)
        self.reader = ClauseReader(self.hownet, Tagging(**state["tagging"]), self.settings.own_counts)
        self.mappings = state["mappings"]
        self.templates = set(state["templates"])


def _pattern_tag(word: Word) -> str:
    """A character alone is often a piece of an unlisted word, or else a function word, which stands for itself."""
    if len(word.text) > 1:
        return word.pos
    return f"{word.pos}1" if word.pos in (NOUN, VERB) else word.text
