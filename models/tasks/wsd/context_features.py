"""What the context of a word says of its sense, as 64-bit keys."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from hanlex.data.records.analysed_sentences import OBJECTS, SUBJECTS, WORDNET_POS, Analysis
from hanlex.data.resources.wordnet import lexicographer_file, wordnet
from hanlex.models.analysis.dependency_rules import with_links
from hanlex.models.word_senses.inventory import Target
from hanlex.text.index_terms import plain_terms
from hanlex.text.key_index import Integers, keys_of, paired
from hanlex.text.vocabulary import ranges
from hanlex.text.word_categories import Category

_FORM, _LEMMA, _TAG, _CLASS, _PARENT_CLASS, _RELATION = range(6)
_HEAD, _SUBJECT, _OBJECT, _MODIFIER, _LEFT, _RIGHT = ["head", "subject", "object", "modifier", "left", "right"]
# A template joins columns at offsets from the word, or at words that are linked to it.
_LOCAL: Sequence[Sequence[tuple[int, int | str]]] = [
    *([(_FORM, offset)] for offset in (-1, 0, 1)),
    *([(column, offset)] for column in (_LEMMA, _TAG) for offset in (-2, -1, 1, 2)),
    [(_TAG, 0)],
    [(_RELATION, 0)],
    *(
        [(column, first), (column, second)]
        for column in (_LEMMA, _TAG)
        for first, second in ((-2, -1), (-1, 1), (1, 2))
    ),
    [(_LEMMA, 1), (_TAG, 2)],
    [(_FORM, 0), (_LEMMA, 1)],
    [(_LEMMA, -1), (_FORM, 0)],
    [(_RELATION, 0), (_LEMMA, _HEAD)],
    *([(column, place)] for column in (_LEMMA, _CLASS) for place in (_SUBJECT, _OBJECT, _MODIFIER, _LEFT, _RIGHT)),
    *([(_PARENT_CLASS, place)] for place in (_OBJECT, _MODIFIER, _RIGHT)),
]
_LINKED = {**dict.fromkeys(SUBJECTS[:1], _SUBJECT), **dict.fromkeys((*OBJECTS, SUBJECTS[1]), _OBJECT)}
_LINKED |= dict.fromkeys(("amod", "compound", "nmod", "obl"), _MODIFIER)
_REACH, _NEAR = 60, 4
_PERSON = 19  # the lexicographer file noun.person, counted from 1


class ContextFeatures(NamedTuple):
    local: Integers  # [targets, templates]; 0 where a template finds no word
    counts: Integers  # [targets] of the next two
    words: Integers  # the content words round each, and the classes of the nearest
    closeness: np.ndarray  # from 1 down to 0


def context_features(targets: Sequence[Target], with_wordnet: bool) -> ContextFeatures:
    sentences = list({id(target.sentence): target.sentence for target in targets}.values())
    sizes = [len(sentence.words) for sentence in sentences]
    firsts = dict(zip(map(id, sentences), np.cumsum([0, *sizes]).tolist(), strict=False))
    linked = list(map(with_links, sentences))
    columns = np.append(_columns(linked, with_wordnet), np.zeros((6, 1), np.int64), 1)  # so that -1 finds nothing
    categories = np.frombuffer("".join(sentence.categories for sentence in sentences).encode(), np.uint8)
    is_content = np.isin(categories, list(Category.CONTENT.encode()))
    low = np.array([firsts[id(target.sentence)] for target in targets])
    high = low + [len(target.sentence.words) for target in targets]
    positions = low + [target.position for target in targets]

    places: dict[object, Integers] = {gap: positions + gap for gap in range(-2, 3)}
    places |= {
        name: linked_positions[positions] for name, linked_positions in _linked_places(linked, is_content).items()
    }
    places = {
        name: np.where((low <= place_positions) & (place_positions < high), place_positions, -1)
        for name, place_positions in places.items()
    }
    local = []
    for number, template in enumerate(_LOCAL):
        key = np.full(len(targets), number + 1)
        for column, place in template:
            key = paired(key, columns[column, places[place]])
        if isinstance(place, str):  # the linked word may be missing
            key = np.where(columns[column, places[place]] == 0, 0, key)
        local.append(key)

    low = np.maximum(low, positions - _REACH)
    high = np.minimum(high, positions + _REACH + 1)
    owners = np.repeat(np.arange(len(targets)), high - low)
    around = low[owners] + ranges(high - low)
    kept = is_content[around] & (around != positions[owners])
    owners = owners[kept]
    around = around[kept]
    gaps = np.abs(around - positions[owners])
    is_near = (gaps <= _NEAR) & (columns[_CLASS, around] != 0)
    order = np.argsort(np.concatenate([owners, owners[is_near]]), kind="stable")
    words = np.concatenate([columns[_LEMMA, around], columns[_CLASS, around[is_near]]])[order]
    counts = np.bincount(owners, 1 + is_near, len(targets)).astype(np.int64)
    closeness = (1 / np.concatenate([gaps, gaps[is_near]]))[order].astype(np.float32)
    return ContextFeatures(np.stack(local, 1), counts, words, closeness)


def _columns(sentences: Sequence[Analysis], with_wordnet: bool) -> Integers:
    """[columns, words]."""
    lemmas = list(chain.from_iterable(sentence.lemmas for sentence in sentences))
    categories = "".join(sentence.categories for sentence in sentences)
    classes = np.array(list(map(_classes, lemmas, categories)) if with_wordnet else [(0, 0)] * len(lemmas)).T
    forms = keys_of(map(str.lower, chain.from_iterable(sentence.words for sentence in sentences)))
    tags, relations = (
        keys_of(chain.from_iterable(getattr(sentence, name) for sentence in sentences))
        for name in ("tags", "relations")
    )
    return np.stack([forms, keys_of(lemmas), tags, *classes, relations])


def _linked_places(sentences: Sequence[Analysis], is_content: np.ndarray) -> dict[str, Integers]:
    """For each word: the place of the word that stands in each relation to it, or -1."""
    sizes = [len(sentence.words) for sentence in sentences]
    heads = np.fromiter(chain.from_iterable(sentence.heads for sentence in sentences), dtype=np.int64)
    heads = np.where(heads < 0, -1, heads + np.repeat(np.cumsum(sizes) - sizes, sizes))
    kinds = np.array([_LINKED.get(relation, "") for sentence in sentences for relation in sentence.relations])
    numbers = np.arange(len(heads))
    content = np.concatenate([[-1], np.flatnonzero(is_content), [-1]])
    places = {_HEAD: heads, _LEFT: content[content[1:-1].searchsorted(numbers)]}
    places[_RIGHT] = content[content[1:-1].searchsorted(numbers, "right") + 1]
    for name in (_SUBJECT, _OBJECT, _MODIFIER):
        places[name], chosen = np.full(len(heads), -1), (kinds == name) & (heads >= 0)
        places[name][heads[chosen]] = numbers[chosen]
    return places


@lru_cache(maxsize=2**17)
def _classes(lemma: str, category: str) -> tuple[int, int]:
    """Of the word's first sense: its lexicographer file, and an ancestor that is halfway up."""
    if category == Category.PRONOUN:
        return (_PERSON, _PERSON) if lemma in ("i", "you", "he", "she", "we", "me", "him", "her", "us") else (0, 0)
    if category not in (Category.NOUN, Category.VERB) or not (senses := wordnet().senses(lemma, WORDNET_POS[category])):
        return 0, 0
    above = [senses[0].synset, *wordnet().ancestors(senses[0].synset)]
    ancestor = above[-6:][0] if category == Category.NOUN else above[-1]
    return lexicographer_file(senses[0].key) + 1, int(ancestor[1:])


@lru_cache(maxsize=2**16)
def gloss_terms(key: str) -> tuple[frozenset[str], frozenset[str]]:
    """The terms of a sense's own entry in WordNet, and those of the entries that it points to."""
    if not (sense := wordnet().sense(key)):
        return frozenset(), frozenset()
    related = (_entry_terms(other) for _, other in wordnet().synset(sense.synset).pointers[:25])
    return _entry_terms(sense.synset), frozenset().union(*related)


@lru_cache(maxsize=2**17)
def _entry_terms(synset: str) -> frozenset[str]:
    entry = wordnet().synset(synset)
    return frozenset(plain_terms(" ".join([*entry.lemmas, entry.gloss])))


def forget_glosses() -> None:
    gloss_terms.cache_clear()
    _entry_terms.cache_clear()
