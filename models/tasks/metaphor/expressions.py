"""The candidate metaphorical expressions of a sentence: the words that are grammatically linked to a target word.

In "the weak economy grew", with the target "economy", they are the adjective "weak" and the verb "grow".
"""

from collections.abc import Container, Iterator

from hanlex.data.records.analysed_sentences import OBJECTS, SUBJECTS, Analysis, dependents
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.text.word_categories import Category

Expression = tuple[str, str]  # a lemma and its category

# The paper sorts a source domain's expressions into these three kinds.
KIND_OF_CATEGORY = {Category.NOUN: "entities", Category.ADJECTIVE: "qualities", Category.VERB: "functions"}
_RELATIONS = frozenset(("amod", "compound", "nmod", "acl", *SUBJECTS, *OBJECTS))


def expressions(sentence: Analysis, targets: Container[str]) -> Iterator[Expression]:
    """The lemma and category of each modifier and predicate of the target words, and of the nouns that they modify."""
    positions = [position for position, lemma in enumerate(sentence.lemmas) if lemma in targets]
    if not positions:
        return
    sentence = with_links(sentence)
    dependents_of = dependents(sentence)
    for position in positions:
        linked = [word for word in dependents_of[position] if sentence.relations[word] in _RELATIONS]
        if sentence.relations[position] in _RELATIONS and sentence.heads[position] >= 0:
            linked.append(sentence.heads[position])
        # Chinese and Korean compound without a link, as in 经济成长率.
        next_category = sentence.categories[position + 1 : position + 2]
        if not sentence.text.isascii() and next_category in (Category.NOUN, Category.VERB):
            linked.append(position + 1)
        for word in dict.fromkeys(linked):
            if sentence.categories[word] in KIND_OF_CATEGORY:
                yield sentence.lemmas[word], sentence.categories[word]
