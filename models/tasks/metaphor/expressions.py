"""The words that go with a target word in a corpus."""

from collections.abc import Container, Iterator

from hanlex.data.records.analysed_sentences import OBJECTS, SUBJECTS, Analysis, dependents
from hanlex.models.analysis.dependency_rules import with_links

KINDS = {"N": "entities", "A": "qualities", "V": "functions"}
_LINKS = frozenset(("amod", "compound", "nmod", "acl", *SUBJECTS, *OBJECTS))


def expressions(sentence: Analysis, targets: Container[str]) -> Iterator[tuple[str, str]]:
    """The lemma and category of each modifier and predicate of the target words, and of the nouns that they modify."""
    places = [at for at, lemma in enumerate(sentence.lemmas) if lemma in targets]
    sentence = with_links(sentence) if places else sentence
    below = dependents(sentence)
    for at in places:
        linked = [word for word in below[at] if sentence.relations[word] in _LINKS]
        linked += [sentence.heads[at]] * (sentence.relations[at] in _LINKS and sentence.heads[at] >= 0)
        if not sentence.text.isascii() and sentence.categories[at + 1 : at + 2] in ("N", "V"):  # 经济成长率
            linked.append(at + 1)
        yield from (
            (sentence.lemmas[word], sentence.categories[word])
            for word in dict.fromkeys(linked)
            if sentence.categories[word] in KINDS
        )
