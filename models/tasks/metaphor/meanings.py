"""A word's meaning as a sparse vector of WordNet synsets and SUMO concepts, so that related words have a high cosine.

SUMO, the Suggested Upper Merged Ontology, maps WordNet's senses to general concepts and states axioms about them.
"""

from collections import defaultdict

from hanlex.data.resources.sumo import Sumo
from hanlex.data.resources.wordnet import DERIVATIONS, HYPERNYMS, wordnet
from hanlex.text.index_terms import folded, plain_terms

_MOST_SENSES = 6  # of a lemma, the commonest
_DECAY = 0.5  # what is left of a weight one link away
_FORM_WEIGHT = 0.3
_STEM_WEIGHT = 0.6
_HYPERNYM_LEVELS = 3
_SIMILAR_TO = "&"  # WordNet's pointer between adjectives


def _senses(word: str, pos: str) -> list[tuple[str, str, float]]:
    """Each sense's key, synset and share of the word's uses. A phrase that WordNet lacks has its words' senses."""
    net = wordnet()
    lemmas = net.lemmas(word.replace(" ", "_"))
    if not lemmas:
        lemmas = [lemma for part in word.split()[:5] if plain_terms(part) for lemma in net.lemmas(part)]
    with_this_pos = [(lemma, lemma_pos) for lemma, lemma_pos in lemmas if lemma_pos == pos]
    senses = [sense for lemma in with_this_pos or lemmas for sense in net.senses(*lemma)[:_MOST_SENSES]]
    total = sum(sense.frequency + 1 for sense in senses)
    return [(sense.key, sense.synset, (sense.frequency + 1) / total) for sense in senses]


def concept_of(word: str, pos: str, sumo: Sumo) -> str:
    """The SUMO concept of the word's commonest sense that has one, or ""."""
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
    name = key.partition("%")[0].replace("_", " ")
    return next(filter(None, map(sumo.concepts.get, [name, *derived])), "")


def meaning_of(word: str, pos: str, sumo: Sumo) -> dict[str, float]:
    """The weight of each feature. WordNet is English, so a word in another script is its own only feature."""
    word = folded(word[:100])
    if not word.isascii():
        return {word: 1.0}
    net = wordnet()
    stem = " ".join(plain_terms(word)) or word
    features = defaultdict(float, {f"form {word}": _FORM_WEIGHT, f"stem {stem}": _STEM_WEIGHT})
    for key, synset, share in _senses(word, pos):
        neighbours = [(neighbour, _DECAY * share) for neighbour in net.linked([synset], (*DERIVATIONS, _SIMILAR_TO))]
        for related, weight in [(synset, share), *neighbours]:
            features[related] += weight
            for depth, level in enumerate(net.levels(related, HYPERNYMS, _HYPERNYM_LEVELS), 1):
                features.update({hypernym: features[hypernym] + weight * _DECAY**depth for hypernym in level})
        if concept := _concept(key, synset, sumo):
            for depth, ancestor in enumerate(sumo.lineage(concept)[:2], 1):
                features[f"sumo {ancestor}"] += share * _DECAY**depth
    return dict(features)
