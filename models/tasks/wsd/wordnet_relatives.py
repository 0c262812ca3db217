"""The relatives of a sense in WordNet: Table 1 of Seo, Rim and Jang."""

from functools import lru_cache

from hanlex.data.resources.wordnet import HYPERNYMS, HYPONYMS, wordnet

_DEPTHS = {"n": 3, "v": 2, "a": 0, "r": 0}  # of hypernyms, and of hyponyms or troponyms
_POINTERS = {
    "n": ("!", "=", "#m", "#s", "#p", "%m", "%s", "%p"),  # antonym, attribute, holonyms, meronyms
    "v": ("^", "!", ">", "*", "$"),  # also see, antonym, cause, entailment, verb group
    "a": ("!", "&", "^", "=", "<", "\\"),  # antonym, similar to, also see, attribute, participle, pertainym
    "r": ("!", "\\"),  # antonym, derived from
}


@lru_cache(maxsize=2**16)
def relatives_of(synset: str) -> tuple[str, ...]:
    """Single words as lemma.pos, the synonyms first."""
    net, pos = wordnet(), synset[0]
    related = [synset, *net.linked([synset], _POINTERS[pos])]
    for symbols in (HYPERNYMS, HYPONYMS):
        related += (member for level in net.levels(synset, symbols, _DEPTHS[pos]) for member in level)
    if pos == "n":
        related += net.linked(net.linked([synset], HYPERNYMS), HYPONYMS)
    return tuple(dict.fromkeys(word for member in related for word in _words(member)))


@lru_cache(maxsize=2**17)
def _words(synset: str) -> tuple[str, ...]:
    return tuple(f"{lemma}.{synset[0]}" for lemma in wordnet().synset(synset).lemmas if "_" not in lemma)
