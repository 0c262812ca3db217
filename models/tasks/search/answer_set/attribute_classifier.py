"""Which attribute of its concept a document is about: the learned half of Oh, Jang and Chang's classifier."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain

import numpy as np

from hanlex.text.key_index import Integers
from hanlex.text.vocabulary import Vocabulary, lengths_of, pad

_OPENING_TERMS, _TERMS = 16, 80
_FEWEST_CONCEPTS = 3


def preselect(known: Sequence[frozenset[int]], others: Sequence[frozenset[int]], least: float) -> list[frozenset[int]]:
    """For each of the `others`, the attributes of the class of concepts whose attributes are most like it.

    The `known` sets, those of the training concepts, are in one class if their Jaccard similarity with its leader
    reaches `least`. That is the paper's alpha-relation. The commonest sets lead.
    """
    classes: dict[frozenset[int], frozenset[int]] = {}

    def likeness(attributes: frozenset[int], leader: frozenset[int]) -> float:
        return len(attributes & leader) / len(attributes | leader)

    for attributes, _ in Counter(known).most_common():
        nearest = max(classes, key=partial(likeness, attributes), default=attributes)
        leader = nearest if likeness(attributes, nearest) >= least else attributes
        classes[leader] = classes.get(leader, attributes) | attributes
    chosen = {attributes: classes[max(classes, key=partial(likeness, attributes))] for attributes in set(others)}
    return [chosen[attributes] for attributes in others]


def attribute_sets(concepts: Sequence[int], attributes: Sequence[int]) -> dict[int, frozenset[int]]:
    by_concept: dict[int, frozenset[int]] = defaultdict(frozenset)
    for concept, attribute in zip(concepts, attributes, strict=True):
        by_concept[concept] |= {attribute}
    return by_concept


def general_terms(terms: Iterable[Sequence[str]], concepts: Sequence[int]) -> Vocabulary[str]:
    """Those that the training documents use under several concepts. The others tell the concept, not the attribute."""
    pairs = {
        (term, concept) for document_terms, concept in zip(terms, concepts, strict=True) for term in document_terms
    }
    least = min(_FEWEST_CONCEPTS, len(set(concepts)) // 2)
    return Vocabulary(sorted(term for term, count in Counter(term for term, _ in pairs).items() if count >= least))


def attribute_features(
    terms: Sequence[Sequence[str]], names: Sequence[Sequence[str]], general: Vocabulary[str]
) -> Integers:
    """[documents, features]: the first distinct general terms outside the concept's name, and the very first again."""
    rows = []
    for document_terms, name in zip(terms, names, strict=True):
        ids = [general.index[term] for term in dict.fromkeys(document_terms) if term in general and term not in name][
            :_TERMS
        ]
        rows.append([*ids, *(len(general) + term_id for term_id in ids[:_OPENING_TERMS])])
    return pad(np.fromiter(chain.from_iterable(rows), dtype=np.int64), lengths_of(rows))
