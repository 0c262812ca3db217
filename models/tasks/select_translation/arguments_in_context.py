"""The grammatical relation in which a word of a sentence stands, and its argument there."""

from hanlex.data.records.analysed_sentences import OBJECTS, SUBJECTS, Analysis, dependents
from hanlex.data.records.translation_examples import ADJECTIVE_NOUN, SUBJECT_VERB, VERB_OBJECT, Relation
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.text.word_categories import Category


def relation_at(sentence: Analysis, position: int, word: str) -> Relation:
    """The object comes before the subject. A passive's subject is its object."""
    sentence = with_links(sentence)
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
