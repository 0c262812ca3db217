"""The verbs that a noun may be an argument of, and the features of each pair."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import NO_HEAD, Analysis
from hanlex.text.word_categories import Category

NO_VERB = -1

_FARTHEST = 25  # words
_SPELT_OUT = 5  # up to so many words between the two are named by their categories
_PUNCTUATION = Category.PUNCTUATION + Category.STOP
# Words of these categories are not told apart.
_OPEN = Category.NOUN + Category.VERB + Category.ADJECTIVE + Category.NUMBER + _PUNCTUATION
_IN_NOUN_PHRASE = Category.NOUN + Category.ADJECTIVE + Category.NUMBER + Category.AFFIX + Category.DETERMINER


class Choice(NamedTuple):
    noun: int
    verbs: list[int]  # the first is `NO_VERB`
    features: list[list[str]]  # of each


def argument_choices(sentence: Analysis, class_of: Callable[[str, str], str]) -> Iterator[Choice]:
    """For each noun with a verb in reach. `class_of` gives a class of senses for a lemma and its category."""
    categories = sentence.categories
    # A function word stands for itself. The last entries are for beyond either end.
    kinds = [
        category if category in _OPEN else lemma for lemma, category in zip(sentence.lemmas, categories, strict=True)
    ]
    kinds += ["", ""]
    for noun in (position for position, category in enumerate(categories) if category == Category.NOUN):
        reach = range(max(noun - _FARTHEST, 0), min(noun + _FARTHEST + 1, len(categories)))
        if not (verbs := [position for position in reach if categories[position] == Category.VERB]):
            continue
        opening = noun
        while opening > reach.start and categories[opening - 1] in _IN_NOUN_PHRASE:
            opening -= 1
        lemma = sentence.lemmas[noun]
        noun_class = class_of(sentence.lemmas[noun], Category.NOUN)
        next_is_noun = kinds[noun + 1] == Category.NOUN
        noun_features = [
            f"noun {lemma}",
            f"class {noun_class}",
            f"tag {sentence.tags[noun]} {kinds[noun + 1]}",
            f"after {kinds[noun + 1]} {kinds[noun + 2]}",
            f"next {sentence.lemmas[noun + 1] if next_is_noun else ''}",
            f"next class {class_of(sentence.lemmas[noun + 1], Category.NOUN) if next_is_noun else ''}",
            f"phrase {kinds[opening - 1]}",
            f"between {kinds[opening - 1]} {kinds[noun + 1]}",
        ]
        options = [noun_features]
        for verb in verbs:
            side = "<" if noun < verb else ">"
            sememe = class_of(sentence.lemmas[verb], Category.VERB)
            meaning = [f"pair {lemma} {sentence.lemmas[verb]}", f"senses {noun_class} {sememe}", f"event {sememe}"]
            options.append(
                [side + feature for feature in (*noun_features, *meaning, *_path(sentence, kinds, noun, verb))]
            )
        if sentence.heads:
            for option, verb in zip(options, [NO_VERB, *verbs], strict=True):
                option.extend(_links(sentence, noun, verb))
        yield Choice(noun, [NO_VERB, *verbs], options)


def _links(sentence: Analysis, noun: int, verb: int) -> list[str]:
    """What a parser says of the pair."""
    head, relation = sentence.heads[noun], sentence.relations[noun]
    if verb == NO_VERB:
        return [f"unlinked {relation}", f"unlinked {relation} {sentence.categories[head]}"]
    if head == verb:
        return ["linked", f"linked {relation}", f"linked {relation} {noun < verb}"]
    if sentence.heads[verb] == head:
        return [f"sisters {relation} {sentence.relations[verb]}"]
    return [f"apart {relation} {head != NO_HEAD and sentence.heads[head] == verb}"]


def _path(sentence: Analysis, kinds: list[str], noun: int, verb: int) -> list[str]:
    inside = slice(min(noun, verb) + 1, max(noun, verb))
    between = sentence.categories[inside]
    word = sentence.lemmas[verb]
    verbs, nouns, punctuation = (
        min(sum(map(between.count, group)), 2) for group in (Category.VERB, Category.NOUN, _PUNCTUATION)
    )
    return [
        f"distance {len(between).bit_length()}",
        f"past {verbs} {nouns} {punctuation}",
        f"past {verbs} {punctuation} {kinds[noun + 1]}",
        f"past {verbs} {punctuation} {kinds[verb - 1]}",
        f"verb {word}",
        f"verb {word} {verbs} {nouns}",
        f"round {kinds[verb - 1]} {kinds[verb + 1]}",
        f"follows {kinds[verb + 1]}",
        f"path {between if len(between) <= _SPELT_OUT else ''}",
        *(f"across {kind}" for kind in dict.fromkeys(kinds[inside]) if kind not in _OPEN),
    ]
