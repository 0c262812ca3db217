"""The first two processes of Tsai, Hsieh and Hsu's noun-verb frames: a clause's words, and their parts of speech."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.data.resources.hownet import HowNet
from hanlex.text.characters import read_characters
from hanlex.text.longest_match import cut_longest
from hanlex.text.word_categories import Category

NOUN, VERB = "N", "V"  # HowNet's tags

_HOWNET_POS = {
    Category.NOUN: NOUN,
    Category.VERB: VERB,
    Category.ADJECTIVE: "ADJ",
    Category.ADVERB: "ADV",
    Category.ADPOSITION: "PREP",
    Category.CONJUNCTION: "CONJ",
    Category.PRONOUN: "PRON",
    Category.NUMBER: "NUM",
    Category.AUXILIARY: "AUX",
    Category.DETERMINER: "ADJ",
}
_CLAUSE = re.compile(r"\w{1,200}")
_UNSPACED = re.compile("[0-9]+|[a-z]+|[^0-9a-z]+")
_LONGEST_WORD = 8


class Word(NamedTuple):
    text: str  # simplified
    start: int
    end: int
    pos: str = ""


def pos_of_category(category: str) -> str:
    return _HOWNET_POS.get(category, "STRU")


def hownet_pos(sentence: Analysis) -> list[str]:
    return list(map(pos_of_category, sentence.categories))


@dataclass(frozen=True)
class Tagging:
    """What a tagged corpus says. A word is counted under its own text, and under its part of speech in brackets."""

    own: dict[str, dict[str, int]] = field(default_factory=dict)
    following: dict[str, dict[str, int]] = field(default_factory=dict)
    preceding: dict[str, dict[str, int]] = field(default_factory=dict)

    @classmethod
    def of(cls, sentences: Sequence[Analysis]) -> "Tagging":
        counts: list[dict[str, Counter[str]]] = [{}, {}, {}]
        for sentence in sentences:
            words = list(zip(sentence.lemmas, hownet_pos(sentence), strict=True))
            events = [(0, word, pos) for word, pos in words]
            for (first, first_pos), (second, second_pos) in pairwise(words):
                events += [(1, first, second_pos), (1, f"[{first_pos}]", second_pos), (2, second, first_pos)]
            for table, word, pos in events:
                counts[table].setdefault(word, Counter())[pos] += 1
        return cls(*({word: dict(tag_counts) for word, tag_counts in table.items()} for table in counts))


@dataclass(frozen=True)
class ClauseReader:
    hownet: HowNet
    tagging: Tagging
    own_counts: bool

    @cached_property
    def _words(self) -> set[str]:
        return self.hownet.glossary.keys() | self.tagging.own.keys()

    def clauses(self, text: str) -> Iterator[list[Word]]:
        """Those that pass both processes."""
        characters = read_characters(text)
        plain = "".join(map(chr, characters.codes.tolist()))
        starts = characters.starts.tolist()
        ends = characters.ends.tolist()
        for clause in _CLAUSE.finditer(plain):
            texts = self.segmented(clause[0])
            done = clause.start()
            words = []
            for word, pos in zip(texts, self.tagged(texts), strict=False):
                words.append(Word(word, starts[done], ends[done + len(word) - 1], pos))
                done += len(word)
            if words:
                yield words

    def segmented(self, clause: str) -> list[str]:
        """Process 1: none, unless the longest words from the left and from the right are the same."""
        forward, backward = (
            [
                word
                for run in _UNSPACED.findall(clause)
                for word in ([run] if run.isascii() else cut_longest(run, self._words, _LONGEST_WORD, way))
            ]
            for way in (False, True)
        )
        return forward if forward == backward and len(forward) > 1 else []

    def tagged(self, words: Sequence[str]) -> list[str]:
        """Process 2: none, if two parts of speech tie for a word."""
        tags: list[str] = []
        for position, word in enumerate(words):
            listed = {pos for pos, _ in self.hownet.glossary.get(word, ())} or set(self.tagging.own.get(word, ()))
            choices = sorted(listed) or ["NUM" if word.isdigit() else NOUN]
            neighbours = (
                [self.tagging.following.get(key) for key in (words[position - 1], f"[{tags[-1]}]")]
                if position
                else [self.tagging.preceding.get(words[1])]
            )
            sources: list[Mapping[str, int] | None] = [*[self.tagging.own.get(word)] * self.own_counts, *neighbours]
            counts = next((source for source in sources if source and not source.keys().isdisjoint(choices)), {})
            ranked = Counter({pos: counts.get(pos, 0) for pos in choices}).most_common(2)
            if len(ranked) > 1 and ranked[0][1] == ranked[1][1]:
                return []
            tags.append(ranked[0][0])
        return tags


def final_sequence(words: Sequence[Word]) -> list[Word]:
    """Process 3, step 1: of a run of nouns, only the last stays."""
    return [word for word, after in pairwise([*words, Word("", 0, 0)]) if not word.pos == after.pos == NOUN]
