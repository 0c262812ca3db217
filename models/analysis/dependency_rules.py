"""Subjects, objects and modifiers, guessed from word categories and named as in Universal Dependencies."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hanlex.data.records.analysed_sentences import NO_HEAD, Analysis

_AUXILIARIES, _COPULAS = ("be", "have", "do"), ("be", "是")
_SUBORDINATORS = frozenset(["that", "because", "if", "although", "though", "while", "whether", "unless", "whereas"])
_NOMINAL = "(?:[TM]{0,4}(?:D?[AM]{1,4}|A[C,]A)?N{1,12}|R|T?M{1,4})"
_PHRASES = re.compile(f"(?P<noun>{_NOMINAL})|(?P<verb>[XD]{{0,6}}VQ?)|(?P<adjective>[XD]{{0,6}}A)|(?P<other>[^DQ_])")
_KOREAN_PHRASES = re.compile(
    "(?P<verb>(?:N{1,12}Q?[ZK]|[VAK])(?:_{0,3}X)?_{0,3}E?)|(?P<noun>[NRM]{1,12}Q?[SOPGFC]{0,3})|(?P<other>[.])"
)
_BY_PARTICLE = {"S": "nsubj", "F": "nsubj", "O": "obj", "P": "obl", "G": "nmod", "C": "conj"}
_MODIFIERS = {
    "A": "amod",
    "V": "amod",
    "N": "compound",
    "T": "det",
    "M": "nummod",
    "X": "aux",
    "D": "advmod",
    "Q": "prt",
}


class Phrase(NamedTuple):
    kind: str  # noun, verb or adjective; or the category of any other word
    first: int
    stop: int
    head: int


def with_links(sentence: Analysis) -> Analysis:
    """Unless it has a treebank's. A word that no rule attaches has no head."""
    if sentence.heads or not sentence.words:
        return sentence
    links = [(NO_HEAD, "")] * len(sentence.words)
    is_korean = bool(re.search("[가-힣]", sentence.text[:1000])) and bool(re.search("[SOFEZ_]", sentence.categories))
    for word, head, relation in (_head_final if is_korean else _verb_medial)(sentence):
        links[word] = (head, relation)
    heads, relations = zip(*links, strict=True)
    return sentence._replace(heads=heads, relations=relations)


def phrases_of(sentence: Analysis) -> list[Phrase]:
    """Base noun phrases, verb groups and the words between them, in English or Chinese."""
    letters = list(sentence.categories)
    for at, (lemma, tag) in enumerate(zip(sentence.lemmas, sentence.tags, strict=True)):
        before, after = sentence.categories[max(at - 1, 0) : at], sentence.categories[at + 1 : at + 4]
        if tag in ("VBG", "VBN") and before in ("T", "A", "G") and after[:1] in ("N", "A"):
            letters[at] = "A"
        elif letters[at] == "V" and re.match("D*V" if lemma not in _COPULAS else "D*(V|A(?![NA]))", after):
            letters[at] = "X" if lemma in _AUXILIARIES + _COPULAS else "V"
        elif letters[at] == "P" and lemma in _SUBORDINATORS:
            letters[at] = ";"
    phrases = []
    for match in _PHRASES.finditer("".join(letters)):
        kind = match[0] if match.lastgroup == "other" else str(match.lastgroup)
        phrases.append(Phrase(kind, *match.span(), match.end() - 1 - match[0].endswith("Q")))
    return phrases


def _inner_links(sentence: Analysis, phrase: Phrase) -> Iterator[tuple[int, int, str]]:
    for word in range(phrase.first, phrase.stop):
        if word != phrase.head:
            is_auxiliary = phrase.kind != "noun" and sentence.categories[word] == "V"
            yield word, phrase.head, "aux" if is_auxiliary else _MODIFIERS.get(sentence.categories[word], "case")


def _verb_medial(sentence: Analysis) -> Iterator[tuple[int, int, str]]:
    phrases = phrases_of(sentence)
    edge = Phrase(".", 0, 0, NO_HEAD)
    padded = [edge, edge, *phrases, edge, edge]
    subject = verb = NO_HEAD  # the noun that waits for its predicate, and the latest predicate
    for earlier, before, phrase, after, later in zip(*(padded[at:] for at in range(5)), strict=False):
        yield from _inner_links(sentence, phrase)
        if phrase.kind in ("noun", "verb", "adjective") and (after.kind, later.kind) == ("G", "noun"):
            yield phrase.head, later.head, {"noun": "nmod", "verb": "acl", "adjective": "amod"}[phrase.kind]
        elif phrase.kind == "noun":
            link = _noun_link(earlier, before, verb)
            if before.kind == "P":
                yield before.head, phrase.head, "case"
            if link:
                yield phrase.head, *link
            if not link or (link[1] == "obj" and subject == NO_HEAD):
                subject = phrase.head
        elif phrase.kind in ("verb", "adjective"):
            is_bare = phrase.first == phrase.head
            is_participle = is_bare and sentence.tags[phrase.head] in ("VBG", "VBN")
            if (before.kind == "W" and earlier.kind == "noun") or (is_participle and before.kind == "noun"):
                yield phrase.head, (earlier if before.kind == "W" else before).head, "acl"
            elif before.kind in ("P", "C", "verb") and verb != NO_HEAD:
                yield phrase.head, verb, "conj" if before.kind == "C" else "xcomp"
            elif subject != NO_HEAD:
                yield subject, phrase.head, "nsubj:pass" if _is_passive(sentence, phrase) else "nsubj"
                subject = NO_HEAD
            verb = phrase.head
        elif phrase.kind in ".;":
            subject = verb = NO_HEAD


def _noun_link(earlier: Phrase, before: Phrase, verb: int) -> tuple[int, str] | None:
    if before.kind == "verb":
        return before.head, "obj"
    if before.kind == "P":
        return (earlier.head, "nmod") if earlier.kind == "noun" else (verb, "obl")
    return (earlier.head, "conj") if (earlier.kind, before.kind) == ("noun", "C") else None


def _is_passive(sentence: Analysis, phrase: Phrase) -> bool:
    return sentence.tags[phrase.head] == "VBN" and "be" in sentence.lemmas[phrase.first : phrase.head]


def korean_phrases(sentence: Analysis) -> list[Phrase]:
    """Nouns with their particles, and predicates with their endings. 공부 heads 공부하다."""
    phrases = []
    for match in _KOREAN_PHRASES.finditer(sentence.categories):
        stem = re.match("[NRM]+|.", match[0])
        assert stem is not None
        kind = "." if match.lastgroup == "other" else str(match.lastgroup)
        phrases.append(Phrase(kind, *match.span(), match.start() + stem.end() - 1))
    return phrases


def _head_final(sentence: Analysis) -> Iterator[tuple[int, int, str]]:
    noun = verb = last_verb = NO_HEAD  # the next of each, and the sentence's last predicate
    for phrase in reversed(korean_phrases(sentence)):
        yield from _inner_links(sentence, phrase)
        marks: Sequence[str] = sentence.categories[phrase.head + 1 : phrase.stop].lstrip("Q")
        if phrase.kind == ".":
            noun = verb = last_verb = NO_HEAD
        elif phrase.kind == "verb":
            is_adjective = sentence.categories[phrase.head] == "A"
            yield (
                (phrase.head, noun, "amod" if is_adjective else "acl") if "E" in marks else (phrase.head, verb, "advcl")
            )
            verb = phrase.head
            last_verb = verb if last_verb == NO_HEAD else last_verb
        else:
            mark = marks[0] if marks else "P"
            yield phrase.head, noun if mark in "GC" else last_verb if mark == "F" else verb, _BY_PARTICLE[mark]
            noun = phrase.head
