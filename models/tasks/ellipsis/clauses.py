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
from hanlex.text.word_categories import Category

THING = "THING"  # the class of any other noun

_CASES = {Category.SUBJECT_PARTICLE: SUBJECT, Category.TOPIC_PARTICLE: SUBJECT, Category.OBJECT_PARTICLE: OBJECT}
_PREDICATE_SUFFIXES = (Category.VERBALIZER, Category.COPULA)
_IN_TOPIC = Category.NOUN + Category.NUMBER + Category.AFFIX + Category.GENITIVE + Category.DETERMINER + Category.OTHER
_TOPIC = re.compile(f"[{_IN_TOPIC}]{{1,12}}{Category.TOPIC_PARTICLE}")
_DEEPEST = 50  # links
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
    relation: str = ""  # to its head
    subjects: tuple[str, ...] = ()  # the last before it, the last topic, and that of the nearest clause above it

    def has(self, case: str) -> bool:
        return any(argument_case == case for argument_case, _ in self.arguments)


def read_sense_classes(name: str) -> dict[str, str]:
    try:
        return {
            word: sense_class
            for sense_class, words in read_rule_file(rule_folder(__file__), name).items()
            for word in words.split()
        }
    except AttributeError:
        raise HanlexError(f"{name}: expected each sense class, and after it its nouns with spaces between.") from None


def class_of(noun: str, classes: Mapping[str, str]) -> str:
    """An ending of one syllable counts only as the whole noun."""
    endings = (noun[start:] for start in range(max(len(noun) - 12, 0), max(len(noun) - 1, 1)))
    return next((classes[ending] for ending in endings if ending in classes), THING)


def for_analysis(text: str) -> tuple[str, list[int]]:
    """Drops link brackets and asides, which would part a noun from its particle. Also gives the offsets kept."""
    hidden = {offset for match in _ASIDE.finditer(text) for offset in range(*match.span())}
    places = [
        offset for offset, character in enumerate(text) if offset not in hidden and character not in "[]<>〈〉《》"
    ]
    return "".join(text[offset] for offset in places).replace("_", " "), places


def clauses_of(sentence: Analysis, classes: Mapping[str, str], treebank: Analysis | None = None) -> Iterator[Clause]:
    """With `treebank`, the same text as spaced words, its arcs attach the arguments."""
    phrases = korean_phrases(sentence)
    linked = with_links(sentence)
    verbs = [phrase for phrase in phrases if phrase.kind == "verb"]

    def word_of(phrase: Phrase) -> int:
        return bisect_right(treebank.starts, sentence.starts[phrase.head]) - 1 if treebank else phrase.head

    heads = (treebank or linked).heads
    arguments = defaultdict[int, list[Argument]](list)
    subjects, topics = dict[int, str](), dict[int, str]()  # by position
    for noun in phrases:
        particles = sentence.categories[noun.head + 1 : noun.stop].lstrip(Category.AFFIX)
        if noun.kind == "noun" and particles[:1] in (*_CASES, Category.ADPOSITION) and heads:
            case = _CASES.get(particles[0]) or sentence.words[noun.stop - len(particles)]
            is_pronoun = sentence.categories[noun.head] == Category.PRONOUN
            sense_class = "PERSON" if is_pronoun else class_of(sentence.words[noun.head], classes)
            arguments[heads[word_of(noun)]].append((case, sense_class))
            if case == SUBJECT:
                subjects[noun.head] = sentence.words[noun.head]
            if particles[0] == Category.TOPIC_PARTICLE:
                topics[noun.head] = sentence.words[noun.head]
    subject_of = {linked.heads[position]: noun for position, noun in subjects.items()}
    for number, verb in enumerate(verbs):
        last = verb.stop - 1
        governor = linked.heads[verb.head] if sentence.categories[last] == Category.ADNOMINAL_ENDING else NO_HEAD
        stem = verb.head + 1 + (sentence.categories[verb.head + 1 : verb.head + 2] in _PREDICATE_SUFFIXES)
        modified_noun = ""
        if governor != NO_HEAD:
            has_copula = Category.COPULA in sentence.categories[governor : governor + 3]
            modified_noun = sentence.words[governor] + "이" * has_copula
        yield Clause(
            start=sentence.starts[verb.first],
            end=sentence.ends[last],
            verb="".join(sentence.words[verb.head : stem]),
            tag=sentence.tags[stem - 1],
            ending=sentence.words[last],
            ending_tag=sentence.tags[last],
            arguments=tuple(sorted(set(arguments[word_of(verb)]))),
            governor=modified_noun,
            later=len(verbs) - number - 1,
            relation=linked.relations[verb.head],
            subjects=(
                _last_before(subjects, verb.first),
                _last_before(topics, verb.first),
                _subject_above(linked, verb.head, subject_of),
            ),
        )


def _last_before(nouns: Mapping[int, str], position: int) -> str:
    return nouns.get(max((place for place in nouns if place < position), default=-1), "")


def _subject_above(sentence: Analysis, word: int, subject_of: Mapping[int, str]) -> str:
    for _ in range(_DEEPEST):
        if word == NO_HEAD or word in subject_of:
            break
        word = sentence.heads[word]
    return "" if word == NO_HEAD else subject_of.get(word, "")


def genus_of(definition: Analysis) -> str:
    """What an entry's first sentence says that it is: the noun before its first copula, or before 로, or its last."""
    nouns = [position for position, category in enumerate(definition.categories) if category == Category.NOUN]
    marked = [
        position
        for position in nouns
        if Category.COPULA in definition.categories[position + 1 : position + 2]
        or list(definition.words[position + 1 : position + 2]) in (["로"], ["으로"], ["로서"])
    ]
    return definition.words[(marked or nouns[-1:])[0]] if nouns else ""


def topic_of(opening: Analysis) -> str:
    """The nouns that a text opens with, if the topic particle follows."""
    match = _TOPIC.match(opening.categories)
    return opening.text[: opening.ends[match.end() - 2]].strip() if match else ""


def with_particle(noun: str, case: str) -> str:
    """A subject is restored as the topic, as an encyclopedia would write it."""
    last = _ASIDE.sub("", noun).strip()[-1:] or noun[-1:]
    is_closed = (ord(last) - ord("가")) % 28 > 0 if "가" <= last <= "힣" else last.lower() in "lmn013678"
    return noun + ("는은" if case == SUBJECT else "를을")[is_closed]
