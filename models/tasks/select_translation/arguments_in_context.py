"""The grammatical relation in which a word of a sentence stands, and its argument there."""

from typing import NamedTuple

from hanlex.data.records.analysed_sentences import OBJECTS, SUBJECTS, Analysis, dependents
from hanlex.data.records.occurrences import Occurrence
from hanlex.data.records.translation_examples import ADJECTIVE_NOUN, SUBJECT_VERB, VERB_OBJECT, Relation
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.models.analysis.languages import language_of
from hanlex.text.index_terms import folded
from hanlex.text.word_categories import Category


class Use(NamedTuple):
    """A word with its argument, and its place in a sentence if it came in one."""

    relation: Relation
    sentence: Analysis | None = None  # with links
    position: int = 0


def use_at(sentence: Analysis, position: int, word: str) -> Use:
    sentence = with_links(sentence)
    return Use(_relation_at(sentence, position, word), sentence, position)


def as_marked(use: Use, occurrence: Occurrence) -> Use:
    """A Chinese analyzer joins a verb to its object, as in 打电话, where only the verb is marked."""
    if not (sentence := use.sentence):
        return use
    marked = sentence.text[occurrence.start : occurrence.end]
    rest = sentence.text[occurrence.end : sentence.ends[use.position]]
    if not (rest and sentence.starts[use.position] == occurrence.start and language_of(marked) == "zh"):
        return use
    is_bare_verb = not use.relation.kind or use.relation.kind == SUBJECT_VERB
    relation = Relation("", VERB_OBJECT, folded(rest)) if is_bare_verb else use.relation
    return use._replace(relation=relation._replace(word=folded(marked)))


def _relation_at(sentence: Analysis, position: int, word: str) -> Relation:
    """The object comes before the subject. A passive's subject is its object."""
    below = dependents(sentence)[position]
    head = sentence.heads[position]
    relation = sentence.relations[position]
    is_adjective = sentence.categories[position] == Category.ADJECTIVE
    if relation == "amod" and head >= 0:
        return Relation(word, ADJECTIVE_NOUN if is_adjective else VERB_OBJECT, sentence.lemmas[head])
    for kind, relations in (
        (VERB_OBJECT, (*OBJECTS, SUBJECTS[1])),
        (ADJECTIVE_NOUN if is_adjective else SUBJECT_VERB, SUBJECTS),
    ):
        for other in below:
            if sentence.relations[other] in relations:
                return Relation(word, kind, sentence.lemmas[other])
    return Relation(word)
