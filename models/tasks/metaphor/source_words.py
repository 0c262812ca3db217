"""Which word of a sentence is the metaphor: one that is like the known source words, and close to a target word."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import CONTEXT_CATEGORIES, WORDNET_POS, Analysis
from hanlex.data.records.metaphors import Metaphor
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.models.layers.ranker import Ranker
from hanlex.models.layers.ranker_options import Options
from hanlex.models.layers.tables import AddedModule
from hanlex.text.index_terms import folded

_MEASURES = 4
_LONGEST_TARGET = 4  # words
_FAR = 6
_LIGHT_VERBS = ("be", "have", "do")
# Without labelled sentences, a word's score is its similarity and its closeness under these weights.
_UNTRAINED_SIMILARITY, _UNTRAINED_CLOSENESS = 3.0, 2.0


class SourceWord(NamedTuple):
    position: int
    metaphor: Metaphor  # with the nearest target word
    closeness: float  # to it: 1 if they are neighbours or linked, and 0 if there is none
    features: list[str]


class SourceWordRanker(AddedModule, Ranker):
    def __init__(self) -> None:
        super().__init__(_MEASURES)


def source_words(sentence: Analysis, targets: Collection[str]) -> list[SourceWord]:
    """The nouns, verbs and adjectives that are no part of a target."""
    sentence = with_links(sentence)
    target_at = _target_positions(sentence, targets)
    lemmas = [*sentence.lemmas, "$", "^"]
    words = []
    for position in sentence.content_words(CONTEXT_CATEGORIES):
        lemma, category = lemmas[position], sentence.categories[position]
        if position in target_at or lemma in _LIGHT_VERBS:
            continue
        features = [
            f"lemma {lemma}",
            f"tag {sentence.tags[position]}",
            f"role {category} {sentence.relations[position]}",
            f"before {category} {lemmas[position - 1]}",
            f"after {category} {lemmas[position + 1]}",
        ]
        target, closeness = "", 0.0
        if target_at:
            _, nearest = min((abs(place - position), place) for place in target_at)
            gap = nearest - position
            is_linked = sentence.heads[nearest] == position or sentence.heads[position] == nearest
            between = lemmas[min(nearest, position) + 1 : max(nearest, position)]
            target, closeness = target_at[nearest], 1.0 if is_linked else 1 / abs(gap)
            features += [
                f"gap {category} {max(min(gap, _FAR), -_FAR)}",
                f"linked {category} {is_linked} {gap > 0}",
                f"between {gap > 0} {between if len(between) < 3 else None}",
            ]
        words.append(SourceWord(position, Metaphor(f"{lemma}.{WORDNET_POS[category]}", target), closeness, features))
    return words


def options_of(sentences: Sequence[Sequence[SourceWord]], similarities: Sequence[float]) -> Options:
    """`similarities` has each word's cosine with its nearest example."""
    words = [word for sentence in sentences for word in sentence]
    measures = [
        [_UNTRAINED_SIMILARITY * cosine + _UNTRAINED_CLOSENESS * word.closeness, cosine, cosine**4, word.closeness]
        for word, cosine in zip(words, similarities, strict=True)
    ]
    return Options.of(list(map(len, sentences)), measures, [word.features for word in words])


def _target_positions(sentence: Analysis, targets: Collection[str]) -> dict[int, str]:
    """The target that each of its words is a part of, as written or as lemmas. The longest wins."""
    target_at = dict[int, str]()
    spellings = list(map(folded, sentence.words)), sentence.lemmas
    for size in range(1, _LONGEST_TARGET + 1):
        for first in range(len(sentence.words) - size + 1):
            names = (gap.join(words[first : first + size]) for words in spellings for gap in (" ", ""))
            if target := next((name for name in names if name in targets), None):
                target_at |= dict.fromkeys(range(first, first + size), target)
    return target_at
