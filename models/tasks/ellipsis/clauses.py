"""The predicates of a Korean sentence, each with its arguments as cases and sense classes."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rule_files import read_rule_file, rule_folder
from hanlex.data.records.analysed_sentences import NO_HEAD, Analysis
from hanlex.data.records.encyclopedia_paragraphs import OBJECT, SUBJECT
from hanlex.models.analysis.dependency_rules import Phrase, korean_phrases, with_links

THING = "THING"  # the class of any other noun

_CASES = {"S": SUBJECT, "F": SUBJECT, "O": OBJECT}
_ASIDE = re.compile(r"\([^()]*\)")

Argument = tuple[str, str]  # a case or a particle, and a sense class


class Clause(NamedTuple):
    start: int
    end: int
    verb: str
    tag: str
    ending: str
    ending_tag: str
    arguments: tuple[Argument, ...]  # sorted
    governor: str  # the noun that it modifies, if any
    later: int  # how many predicates follow it

    def has(self, case: str) -> bool:
        return any(own == case for own, _ in self.arguments)


def read_sense_classes(name: str) -> dict[str, str]:
    try:
        return {
            word: own for own, words in read_rule_file(rule_folder(__file__), name).items() for word in words.split()
        }
    except AttributeError:
        raise HanlexError(f"{name}: expected each sense class, and after it its nouns with spaces between.") from None


def class_of(noun: str, classes: Mapping[str, str]) -> str:
    """An ending of one syllable counts only as the whole noun."""
    endings = (noun[at:] for at in range(max(len(noun) - 12, 0), max(len(noun) - 1, 1)))
    return next((classes[one] for one in endings if one in classes), THING)


def for_analysis(text: str) -> tuple[str, list[int]]:
    """Without a wiki's link marks and asides, which would part a noun from its particle; and each character's place."""
    hidden = {at for match in _ASIDE.finditer(text) for at in range(*match.span())}
    places = [at for at, one in enumerate(text) if at not in hidden and one not in "[]<>〈〉《》"]
    return "".join(text[at] for at in places).replace("_", " "), places


def clauses_of(sentence: Analysis, classes: Mapping[str, str], treebank: Analysis | None = None) -> Iterator[Clause]:
    """With `treebank`, the same text as spaced words, its arcs attach the arguments."""
    phrases, linked = korean_phrases(sentence), with_links(sentence)
    verbs = [one for one in phrases if one.kind == "verb"]

    def word_of(phrase: Phrase) -> int:
        return bisect_right(treebank.starts, sentence.starts[phrase.head]) - 1 if treebank else phrase.head

    heads, arguments = (treebank or linked).heads, defaultdict[int, list[Argument]](list)
    for noun in phrases:
        marks = sentence.categories[noun.head + 1 : noun.stop].lstrip("Q")
        if noun.kind == "noun" and marks[:1] in (*_CASES, "P") and heads:
            case = _CASES.get(marks[0]) or sentence.words[noun.stop - len(marks)]
            own = "PERSON" if sentence.categories[noun.head] == "R" else class_of(sentence.words[noun.head], classes)
            arguments[heads[word_of(noun)]].append((case, own))
    for number, verb in enumerate(verbs):
        last = verb.stop - 1
        governor = linked.heads[verb.head] if sentence.categories[last] == "E" else NO_HEAD
        stem = verb.head + 1 + (sentence.categories[verb.head + 1 : verb.head + 2] in ("Z", "K"))
        yield Clause(
            sentence.starts[verb.first],
            sentence.ends[last],
            "".join(sentence.words[verb.head : stem]),
            sentence.tags[stem - 1],
            sentence.words[last],
            sentence.tags[last],
            tuple(sorted(set(arguments[word_of(verb)]))),
            ""
            if governor == NO_HEAD
            else sentence.words[governor] + "이" * ("K" in sentence.categories[governor : governor + 3]),
            len(verbs) - number - 1,
        )


def genus_of(definition: Analysis) -> str:
    """What an entry's first sentence says that it is: the noun before its first copula, or before 로, or its last."""
    nouns = [at for at, letter in enumerate(definition.categories) if letter == "N"]
    marked = [
        at
        for at in nouns
        if "K" in definition.categories[at + 1 : at + 2]
        or list(definition.words[at + 1 : at + 2]) in (["로"], ["으로"], ["로서"])
    ]
    return definition.words[(marked or nouns[-1:])[0]] if nouns else ""


def topic_of(opening: Analysis) -> str:
    """The nouns that a text opens with, if the topic particle follows."""
    match = re.match("[NMQGT_]{1,12}F", opening.categories)
    return opening.text[: opening.ends[match.end() - 2]].strip() if match else ""


def with_particle(noun: str, case: str) -> str:
    """A subject is restored as the topic, as an encyclopedia would write it."""
    last = _ASIDE.sub("", noun).strip()[-1:] or noun[-1:]
    is_closed = (ord(last) - ord("가")) % 28 > 0 if "가" <= last <= "힣" else last.lower() in "lmn013678"
    return noun + ("는은" if case == SUBJECT else "를을")[is_closed]
