"""Subjects, objects and modifiers, guessed from word categories and named as in Universal Dependencies."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import NO_HEAD, Analysis
from hanlex.text.word_categories import Category

_AUXILIARIES = ("be", "have", "do")
_COPULAS = ("be", "是")
_SUBORDINATORS = frozenset(["that", "because", "if", "although", "though", "while", "whether", "unless", "whereas"])

# Patterns over a sentence's categories. Repeats are bounded, so that matching takes linear time.
_DETERMINERS = f"[{Category.DETERMINER}{Category.NUMBER}]{{0,4}}"
_STACKED_ADJECTIVES = f"{Category.ADVERB}?[{Category.ADJECTIVE}{Category.NUMBER}]{{1,4}}"
_CONJOINED_ADJECTIVES = f"{Category.ADJECTIVE}[{Category.CONJUNCTION}{Category.PUNCTUATION}]{Category.ADJECTIVE}"
_NOUNS = f"{Category.NOUN}{{1,12}}"
_COMMON_NOUN_PHRASE = f"{_DETERMINERS}(?:{_STACKED_ADJECTIVES}|{_CONJOINED_ADJECTIVES})?{_NOUNS}"
_BARE_NUMBER = f"{Category.DETERMINER}?{Category.NUMBER}{{1,4}}"
_BEFORE_PREDICATE = f"[{Category.AUXILIARY}{Category.ADVERB}]{{0,6}}"
_PHRASES = re.compile(
    f"(?P<noun>(?:{_COMMON_NOUN_PHRASE}|{Category.PRONOUN}|{_BARE_NUMBER}))"
    f"|(?P<verb>{_BEFORE_PREDICATE}{Category.VERB}{Category.AFFIX}?)"
    f"|(?P<adjective>{_BEFORE_PREDICATE}{Category.ADJECTIVE})"
    f"|(?P<other>[^{Category.ADVERB}{Category.AFFIX}{Category.OTHER}])"
)
# What follows an auxiliary: a verb, or after a copula also an adjective that modifies no noun.
_AFTER_AUXILIARY = re.compile(f"{Category.ADVERB}*{Category.VERB}")
_PREDICATIVE_ADJECTIVE = f"{Category.ADJECTIVE}(?![{Category.NOUN}{Category.ADJECTIVE}])"
_AFTER_COPULA = re.compile(f"{Category.ADVERB}*({Category.VERB}|{_PREDICATIVE_ADJECTIVE})")
_BEFORE_ATTRIBUTE = (Category.DETERMINER, Category.ADJECTIVE, Category.GENITIVE)
_CLAUSE_BOUNDARIES = Category.STOP + Category.SUBORDINATOR

_RELATION_OF_PARTICLE = {
    Category.SUBJECT_PARTICLE: "nsubj",
    Category.TOPIC_PARTICLE: "nsubj",
    Category.OBJECT_PARTICLE: "obj",
    Category.ADPOSITION: "obl",
    Category.GENITIVE: "nmod",
    Category.CONJUNCTION: "conj",
}
_NOMINAL = f"[{Category.NOUN}{Category.PRONOUN}{Category.NUMBER}]"
_PARTICLES = f"[{''.join(_RELATION_OF_PARTICLE)}]{{0,3}}"
_DERIVED_PREDICATE = f"{_NOUNS}{Category.AFFIX}?[{Category.VERBALIZER}{Category.COPULA}]"
_PLAIN_PREDICATE = f"[{Category.VERB}{Category.ADJECTIVE}{Category.COPULA}]"
_ENDINGS = f"{Category.OTHER}{{0,3}}"
_PREDICATE_TAIL = f"(?:{_ENDINGS}{Category.AUXILIARY})?{_ENDINGS}{Category.ADNOMINAL_ENDING}?"
_KOREAN_PHRASES = re.compile(
    f"(?P<verb>(?:{_DERIVED_PREDICATE}|{_PLAIN_PREDICATE}){_PREDICATE_TAIL})"
    f"|(?P<noun>{_NOMINAL}{{1,12}}{Category.AFFIX}?{_PARTICLES})"
    f"|(?P<other>[{Category.STOP}])"
)
_KOREAN_STEM = re.compile(f"{_NOMINAL}+|.")
_KOREAN_MORPHEME = re.compile(
    f"[{Category.SUBJECT_PARTICLE}{Category.OBJECT_PARTICLE}{Category.TOPIC_PARTICLE}"
    f"{Category.ADNOMINAL_ENDING}{Category.VERBALIZER}{Category.OTHER}]"
)

_RELATION_OF_MODIFIER = {
    Category.ADJECTIVE: "amod",
    Category.VERB: "amod",
    Category.NOUN: "compound",
    Category.DETERMINER: "det",
    Category.NUMBER: "nummod",
    Category.AUXILIARY: "aux",
    Category.ADVERB: "advmod",
    Category.AFFIX: "prt",
}


class Phrase(NamedTuple):
    kind: str  # noun, verb or adjective; or the category of any other word
    first: int
    stop: int
    head: int


def with_links(sentence: Analysis) -> Analysis:
    """Adds heads and relations, unless a treebank gave them. A word that no rule attaches has no head."""
    if sentence.heads or not sentence.words:
        return sentence
    links = [(NO_HEAD, "")] * len(sentence.words)
    is_korean = bool(re.search("[가-힣]", sentence.text[:1000])) and bool(_KOREAN_MORPHEME.search(sentence.categories))
    for word, head, relation in (_head_final if is_korean else _verb_medial)(sentence):
        links[word] = (head, relation)
    heads, relations = zip(*links, strict=True)
    return sentence._replace(heads=heads, relations=relations)


def phrases_of(sentence: Analysis) -> list[Phrase]:
    """Base noun phrases, verb groups and the words between them, in English or Chinese."""
    categories = list(sentence.categories)
    for position, (lemma, tag) in enumerate(zip(sentence.lemmas, sentence.tags, strict=True)):
        before = sentence.categories[max(position - 1, 0) : position]
        after = sentence.categories[position + 1 : position + 4]
        if tag in ("VBG", "VBN") and before in _BEFORE_ATTRIBUTE and after[:1] in (Category.NOUN, Category.ADJECTIVE):
            categories[position] = Category.ADJECTIVE
        elif categories[position] == Category.VERB and (_AFTER_COPULA if lemma in _COPULAS else _AFTER_AUXILIARY).match(
            after
        ):
            categories[position] = Category.AUXILIARY if lemma in _AUXILIARIES + _COPULAS else Category.VERB
        elif categories[position] == Category.ADPOSITION and lemma in _SUBORDINATORS:
            categories[position] = Category.SUBORDINATOR
    phrases = []
    for match in _PHRASES.finditer("".join(categories)):
        kind = match[0] if match.lastgroup == "other" else str(match.lastgroup)
        phrases.append(Phrase(kind, *match.span(), match.end() - 1 - match[0].endswith(Category.AFFIX)))
    return phrases


def _inner_links(sentence: Analysis, phrase: Phrase) -> Iterator[tuple[int, int, str]]:
    for word in range(phrase.first, phrase.stop):
        if word != phrase.head:
            is_auxiliary = phrase.kind != "noun" and sentence.categories[word] == Category.VERB
            relation = "aux" if is_auxiliary else _RELATION_OF_MODIFIER.get(sentence.categories[word], "case")
            yield word, phrase.head, relation


def _verb_medial(sentence: Analysis) -> Iterator[tuple[int, int, str]]:
    phrases = phrases_of(sentence)
    edge = Phrase(Category.STOP, 0, 0, NO_HEAD)
    padded = [edge, edge, *phrases, edge, edge]
    subject = verb = NO_HEAD  # the noun that waits for its predicate, and the latest predicate
    for earlier, before, phrase, after, later in zip(*(padded[shift:] for shift in range(5)), strict=False):
        yield from _inner_links(sentence, phrase)
        if phrase.kind in ("noun", "verb", "adjective") and (after.kind, later.kind) == (Category.GENITIVE, "noun"):
            yield phrase.head, later.head, {"noun": "nmod", "verb": "acl", "adjective": "amod"}[phrase.kind]
        elif phrase.kind == "noun":
            link = _noun_link(earlier, before, verb)
            if before.kind == Category.ADPOSITION:
                yield before.head, phrase.head, "case"
            if link:
                yield phrase.head, *link
            if not link or (link[1] == "obj" and subject == NO_HEAD):
                subject = phrase.head
        elif phrase.kind in ("verb", "adjective"):
            is_bare = phrase.first == phrase.head
            is_participle = is_bare and sentence.tags[phrase.head] in ("VBG", "VBN")
            if before.kind == Category.RELATIVE_PRONOUN and earlier.kind == "noun":
                yield phrase.head, earlier.head, "acl"
            elif is_participle and before.kind == "noun":
                yield phrase.head, before.head, "acl"
            elif before.kind in (Category.ADPOSITION, Category.CONJUNCTION, "verb") and verb != NO_HEAD:
                yield phrase.head, verb, "conj" if before.kind == Category.CONJUNCTION else "xcomp"
            elif subject != NO_HEAD:
                yield subject, phrase.head, "nsubj:pass" if _is_passive(sentence, phrase) else "nsubj"
                subject = NO_HEAD
            verb = phrase.head
        elif phrase.kind in _CLAUSE_BOUNDARIES:
            subject = verb = NO_HEAD


def _noun_link(earlier: Phrase, before: Phrase, verb: int) -> tuple[int, str] | None:
    if before.kind == "verb":
        return before.head, "obj"
    if before.kind == Category.ADPOSITION:
        return (earlier.head, "nmod") if earlier.kind == "noun" else (verb, "obl")
    return (earlier.head, "conj") if (earlier.kind, before.kind) == ("noun", Category.CONJUNCTION) else None


def _is_passive(sentence: Analysis, phrase: Phrase) -> bool:
    return sentence.tags[phrase.head] == "VBN" and "be" in sentence.lemmas[phrase.first : phrase.head]


def korean_phrases(sentence: Analysis) -> list[Phrase]:
    """Nouns with their particles, and predicates with their endings. 공부 heads 공부하다."""
    phrases = []
    for match in _KOREAN_PHRASES.finditer(sentence.categories):
        stem = _KOREAN_STEM.match(match[0])
        assert stem is not None
        kind = Category.STOP if match.lastgroup == "other" else str(match.lastgroup)
        phrases.append(Phrase(kind, *match.span(), match.start() + stem.end() - 1))
    return phrases


def _head_final(sentence: Analysis) -> Iterator[tuple[int, int, str]]:
    noun = verb = last_verb = NO_HEAD  # the next of each, and the sentence's last predicate
    for phrase in reversed(korean_phrases(sentence)):
        yield from _inner_links(sentence, phrase)
        suffixes = sentence.categories[phrase.head + 1 : phrase.stop].lstrip(Category.AFFIX)
        if phrase.kind == Category.STOP:
            noun = verb = last_verb = NO_HEAD
        elif phrase.kind == "verb":
            if Category.ADNOMINAL_ENDING in suffixes:
                is_adjective = sentence.categories[phrase.head] == Category.ADJECTIVE
                yield phrase.head, noun, "amod" if is_adjective else "acl"
            else:
                yield phrase.head, verb, "advcl"
            verb = phrase.head
            last_verb = verb if last_verb == NO_HEAD else last_verb
        else:
            particle = suffixes[0] if suffixes else Category.ADPOSITION
            if particle in (Category.GENITIVE, Category.CONJUNCTION):
                head = noun
            else:
                head = last_verb if particle == Category.TOPIC_PARTICLE else verb
            yield phrase.head, head, _RELATION_OF_PARTICLE[particle]
            noun = phrase.head
