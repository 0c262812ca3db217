"""What a word may mean, as weighted features from WordNet and SUMO. Related words share some."""

from collections import defaultdict

from hanlex.data.resources.sumo import Sumo
from hanlex.data.resources.wordnet import DERIVATIONS, HYPERNYMS, wordnet
from hanlex.text.index_terms import folded, plain_terms

_SENSES = 6  # the commonest
_STEP = 0.5  # what is left of a weight one link away


def _senses(word: str, pos: str) -> list[tuple[str, str, float]]:
    """Each one's key, synset and share. Of a phrase that is not listed, those of its words."""
    net, lemma = wordnet(), word.replace(" ", "_")
    lemmas = net.lemmas(lemma) or [one for part in word.split()[:5] if plain_terms(part) for one in net.lemmas(part)]
    senses = [
        sense for one in [own for own in lemmas if own[1] == pos] or lemmas for sense in net.senses(*one)[:_SENSES]
    ]
    total = sum(sense.frequency + 1 for sense in senses)
    return [(sense.key, sense.synset, (sense.frequency + 1) / total) for sense in senses]


def concept_of(word: str, pos: str, sumo: Sumo) -> str:
    """In SUMO, for the commonest sense that has one."""
    return next(filter(None, (_concept(key, synset, sumo) for key, synset, _ in _senses(word, pos))), "")


def _concept(key: str, synset: str, sumo: Sumo) -> str:
    """A noun that is not mapped has the concept of its name, or of a word that is derived from it."""
    if key in sumo.concepts or not sumo.concepts:
        return sumo.concepts.get(key, "")
    net = wordnet()
    derived = (
        sense.key
        for other in net.linked([synset], DERIVATIONS)
        for sense in net.senses(net.synset(other).lemmas[0])
        if sense.synset == other
    )
    return next(filter(None, map(sumo.concepts.get, [key.partition("%")[0].replace("_", " "), *derived])), "")


def meaning_of(word: str, pos: str, sumo: Sumo) -> dict[str, float]:
    word = folded(word[:100])
    if not word.isascii():
        return {word: 1.0}
    net, features = wordnet(), defaultdict[str, float](float)
    features.update({f"form {word}": 0.3, f"stem {' '.join(plain_terms(word)) or word}": 0.6})
    for key, synset, share in _senses(word, pos):
        for own, weight in [
            (synset, share),
            *((one, _STEP * share) for one in net.linked([synset], (*DERIVATIONS, "&"))),
        ]:
            features[own] += weight
            for depth, level in enumerate(net.levels(own, HYPERNYMS, 3), 1):
                features.update({one: features[one] + weight * _STEP**depth for one in level})
        if concept := _concept(key, synset, sumo):
            for depth, one in enumerate(sumo.lineage(concept)[:2], 1):
                features[f"sumo {one}"] += share * _STEP**depth
    return dict(features)
