"""The senses that each word may have: those of the training examples, and WordNet's."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import WORDNET_POS, Analysis
from hanlex.data.records.occurrences import Occurrence
from hanlex.data.resources.wordnet import has_wordnet, wordnet
from hanlex.text.index_terms import folded
from hanlex.text.word_categories import Category

_LONGEST_LEMMA = 3  # words


class Target(NamedTuple):
    sentence: Analysis
    position: int
    stop: int  # after its last word
    word: str  # lemma.pos
    senses: tuple[str, ...] = ()


def word_name(lemma: str, pos: str) -> str:
    return f"{folded(lemma).replace(' ', '_')}.{pos}"


def target_of(occurrence: Occurrence, sentence: Analysis) -> Target:
    position = sentence.word_at(occurrence.start, occurrence.end)
    written = sentence.text[occurrence.start : occurrence.end]
    is_whole = sentence.starts[position] <= occurrence.start and occurrence.end == sentence.ends[position]
    lemma = occurrence.lemma or (sentence.lemmas[position] if is_whole or not written.isascii() else written)
    return Target(sentence, position, position + 1, word_name(lemma, occurrence.pos), occurrence.senses)


@dataclass(frozen=True)
class Inventory:
    counts: dict[str, dict[str, int]] = field(default_factory=dict)  # by word, the commonest sense first
    forms: dict[str, list[str]] = field(default_factory=dict)  # the words that an analysed lemma was marked as
    is_wordnets: bool = True  # whether the senses are WordNet's, so that it speaks for unseen words and senses

    @classmethod
    def of(cls, targets: Sequence[Target]) -> "Inventory":
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        forms: dict[str, Counter[str]] = defaultdict(Counter)
        for target in targets:
            counts[target.word].update(target.senses)
            forms[target.word.rpartition(".")[0]][target.word] += 1
            if "_" not in target.word:
                forms[target.sentence.lemmas[target.position]][target.word] += 1
        senses = [sense for sense_counts in counts.values() for sense in sense_counts]
        is_wordnets = not senses or (has_wordnet() and 2 * sum(map(bool, map(wordnet().sense, senses))) > len(senses))
        return cls(
            {word: dict(sense_counts.most_common()) for word, sense_counts in counts.items()},
            {form: [word for word, _ in word_counts.most_common()] for form, word_counts in forms.items()},
            is_wordnets,
        )

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.counts)}

    @cached_property
    def firsts(self) -> list[int]:
        """The number of each word's first sense, among those of all words."""
        return list(accumulate(map(len, self.counts.values()), initial=0))

    @cached_property
    def most_senses(self) -> int:
        return max(map(len, self.counts.values()), default=1)

    def slot(self, word: str, sense: str) -> int:
        return list(self.counts[word]).index(sense)

    def in_wordnet(self, word: str) -> dict[str, int]:
        lemma, _, pos = word.rpartition(".")
        return {sense.key: sense.frequency for sense in wordnet().senses(lemma, pos)} if self.is_wordnets else {}

    def with_unseen(self, word: str) -> dict[str, int]:
        """Its senses in training, then WordNet's others with a count of 0."""
        seen = self.counts.get(word, {})
        return seen | {sense: 0 for sense in self.in_wordnet(word) if sense not in seen}

    def resolved(self, target: Target) -> Target:
        """Under the name that the inventory has for its word. A missing part of speech is the tagger's."""
        lemma, _, pos = target.word.rpartition(".")
        guess = pos or WORDNET_POS.get(target.sentence.categories[target.position], "")
        names = [target.word, f"{lemma}.{guess}", f"{lemma}.", *([] if pos else self.forms.get(lemma, ()))]
        known = next((name for name in names if name in self.counts), None)
        if not self.is_wordnets or known in names[:2]:
            return target._replace(word=known or target.word)
        plain = [f"{form}.{form_pos}" for form, form_pos in wordnet().lemmas(lemma) if form_pos == pos or not pos]
        listed = [names[1]] if self.in_wordnet(names[1]) else plain
        return target._replace(word=known if known == names[2] else next(iter(listed), known or target.word))

    def targets_in(self, sentence: Analysis) -> Iterator[Target]:
        """Every word that has a sense. Of lemmas that start at one word, the longest."""
        position = 0
        while position < len(sentence.words):
            stops = range(min(position + _LONGEST_LEMMA, len(sentence.words)), position, -1)
            target = next(filter(None, (self._target(sentence, position, stop) for stop in stops)), None)
            if target:
                yield target
            position = target.stop if target else position + 1

    def _target(self, sentence: Analysis, position: int, stop: int) -> Target | None:
        categories = sentence.categories[position:stop]
        lemma = "_".join(sentence.lemmas[position:stop])
        is_phrasal_verb = categories[0] == Category.VERB and categories[-1] == Category.AFFIX
        is_phrase = categories[-1] == Category.NOUN or is_phrasal_verb
        if categories[0] not in WORDNET_POS or (len(categories) > 1 and not is_phrase):
            return None
        pos = WORDNET_POS[Category.VERB if categories[0] == Category.VERB else categories[-1]]
        words = self.forms.get(lemma, [])
        word = next((word for word in words if word.endswith((f".{pos}", "."))), None)
        if not word and self.in_wordnet(f"{lemma}.{pos}"):
            word = f"{lemma}.{pos}"
        if not word and words and not lemma.isascii():  # Chinese and Korean tags are less sure a guide
            word = words[0]
        return Target(sentence, position, stop, word) if word else None
