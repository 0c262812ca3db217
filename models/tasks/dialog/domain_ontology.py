"""A domain's ontology, cut from WordNet and HowNet: the concepts of the words that the domain prefers to other text."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hanlex.data.resources.hownet import HowNet, features_of
from hanlex.data.resources.wordnet import HYPERNYMS, HYPONYMS, has_wordnet, wordnet

Concepts = dict[str, int]  # a word's own at 0, and those above them by their levels

_LEVELS = 3
_SENSES = 3


def operative_words(domain: Sequence[Sequence[str]], contrast: Sequence[Sequence[str]]) -> list[str]:
    """Those whose tf-idf is higher in the domain. Frequencies are relative, since the corpora differ in size."""

    def weights(texts: Sequence[Sequence[str]]) -> dict[str, float]:
        counts = Counter(word for text in texts for word in text)
        spread = Counter(word for text in texts for word in set(text))
        total = counts.total()
        return {
            word: count / total * math.log((len(domain) + len(contrast) + 1) / spread[word])
            for word, count in counts.items()
        }

    others = weights(contrast)
    return [word for word, weight in weights(domain).items() if weight > others.get(word, 0)]


@dataclass(frozen=True)
class Ontology:
    concepts: dict[str, Concepts] = field(default_factory=dict)  # of each word

    @classmethod
    def cut(cls, operative: Sequence[str], hownet: HowNet) -> "Ontology":
        """With the synonyms and the nearest hyponyms of those words, which a user may say in their place."""
        by_word = {word: concepts for word in operative if (concepts := _concepts(word, hownet))}
        kept = {concept for concepts in by_word.values() for concept, level in concepts.items() if not level}
        related = [
            word for word, senses in hownet.glossary.items() if any(definition in kept for _, definition in senses)
        ]
        for synset in sorted(concept for concept in kept if re.fullmatch(r"[nvar]\d{8}", concept)):
            related += [
                lemma
                for related_synset in (synset, *wordnet().linked([synset], HYPONYMS))
                for lemma in wordnet().synset(related_synset).lemmas
                if lemma.isalpha()
            ]
        return cls({word: _concepts(word, hownet) for word in dict.fromkeys(related)} | by_word)

    def similar(self, word: str) -> Iterator[tuple[str, float]]:
        """The paper's: 1 - 1/2ⁿ for n shared senses, and 1/2ˡ for a hypernym l levels up or down."""
        shared = Counter[str]()
        for concept, level in self.concepts.get(word, {}).items():
            for other, other_level in self._words[concept]:
                if not (level or other_level):
                    shared[other] += 1
                elif not (level and other_level):
                    yield other, 0.5 ** (level + other_level)
        yield from ((other, 1 - 0.5**count) for other, count in shared.items())

    @cached_property
    def _words(self) -> dict[str, list[tuple[str, int]]]:
        by_concept = defaultdict(list)
        for word, concepts in self.concepts.items():
            for concept, level in concepts.items():
                by_concept[concept].append((word, level))
        return by_concept


def _concepts(word: str, hownet: HowNet) -> Concepts:
    concepts: list[tuple[str, int]] = []
    for definition in hownet.definitions(word)[:_SENSES]:
        main, *others = features_of(definition)
        lineage = hownet.lineage(main.sememe)
        concepts += [
            (definition, 0),
            *((sememe, level) for level, sememe in enumerate(lineage[:_LEVELS], bool(others))),
        ]
        concepts += [(synset, 1) for synset in _synsets_of(lineage)]
    for sense in wordnet().senses(word)[:_SENSES] if word.isascii() and has_wordnet() else ():
        levels = enumerate(wordnet().levels(sense.synset, HYPERNYMS, _LEVELS), 1)
        concepts += [(sense.synset, 0), *((synset, level) for level, synsets in levels for synset in synsets)]
    return dict(sorted(concepts, key=lambda pair: -pair[1]))


def _synsets_of(lineage: Sequence[str]) -> list[str]:
    """The bridge to WordNet: the senses of a sememe's English name that lie under a word of its own hypernyms."""
    name, *above = (sememe.partition("|")[0].lower() for sememe in lineage)
    net = wordnet() if has_wordnet() else None
    return [
        sense.synset
        for sense in (net.senses(name) if net else ())
        if net
        and any(not set(above).isdisjoint(net.synset(ancestor).lemmas) for ancestor in net.ancestors(sense.synset))
    ]
