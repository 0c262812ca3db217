"""The verbs that a noun may be an argument of, and what speaks for each."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import Analysis

NO_VERB = -1

_FARTHEST = 25  # words
_SPELT_OUT = 5  # up to so many words between the two are named by their categories
_OPEN = "NVAM,."  # categories whose words are not told apart


class Choice(NamedTuple):
    noun: int
    verbs: list[int]  # the first is `NO_VERB`
    features: list[list[str]]  # of each


def argument_choices(sentence: Analysis, class_of: Callable[[str, str], str]) -> Iterator[Choice]:
    """For each noun with a verb in reach. `class_of` gives a class of senses for a lemma and its category."""
    categories = sentence.categories
    # A function word stands for itself. The last entries are for beyond either end.
    kinds = [letter if letter in _OPEN else lemma for lemma, letter in zip(sentence.lemmas, categories, strict=True)]
    kinds += ["", ""]
    for noun in (at for at, letter in enumerate(categories) if letter == "N"):
        reach = range(max(noun - _FARTHEST, 0), min(noun + _FARTHEST + 1, len(categories)))
        if not (verbs := [at for at in reach if categories[at] == "V"]):
            continue
        opening = noun
        while opening > reach.start and categories[opening - 1] in "NAMQT":
            opening -= 1
        lemma, noun_class = sentence.lemmas[noun], class_of(sentence.lemmas[noun], "N")
        own = [
            f"noun {lemma}",
            f"class {noun_class}",
            f"tag {sentence.tags[noun]} {kinds[noun + 1]}",
            f"after {kinds[noun + 1]} {kinds[noun + 2]}",
            f"next {sentence.lemmas[noun + 1] if kinds[noun + 1] == 'N' else ''}",
            f"next class {class_of(sentence.lemmas[noun + 1], 'N') if kinds[noun + 1] == 'N' else ''}",
            f"phrase {kinds[opening - 1]}",
            f"between {kinds[opening - 1]} {kinds[noun + 1]}",
        ]
        options = [own]
        for verb in verbs:
            side, sememe = "<" if noun < verb else ">", class_of(sentence.lemmas[verb], "V")
            meaning = [f"pair {lemma} {sentence.lemmas[verb]}", f"senses {noun_class} {sememe}", f"event {sememe}"]
            options.append([side + one for one in (*own, *meaning, *_path(sentence, kinds, noun, verb))])
        yield Choice(noun, [NO_VERB, *verbs], options)


def _path(sentence: Analysis, kinds: list[str], noun: int, verb: int) -> list[str]:
    inside = slice(min(noun, verb) + 1, max(noun, verb))
    between, word = sentence.categories[inside], sentence.lemmas[verb]
    verbs, nouns, marks = (min(sum(map(between.count, letters)), 2) for letters in ("V", "N", ",."))
    return [
        f"distance {len(between).bit_length()}",
        f"past {verbs} {nouns} {marks}",
        f"past {verbs} {marks} {kinds[noun + 1]}",
        f"past {verbs} {marks} {kinds[verb - 1]}",
        f"verb {word}",
        f"verb {word} {verbs} {nouns}",
        f"round {kinds[verb - 1]} {kinds[verb + 1]}",
        f"follows {kinds[verb + 1]}",
        f"path {between if len(between) <= _SPELT_OUT else ''}",
        *(f"across {kind}" for kind in dict.fromkeys(kinds[inside]) if kind not in _OPEN),
    ]
