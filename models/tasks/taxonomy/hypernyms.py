"""What a term's spelling and WordNet say of its parents."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from hanlex.data.records.term_links import natural_order
from hanlex.data.resources.wordnet import HYPERNYMS, has_wordnet, wordnet
from hanlex.models.terminology.term_corpus import stems_of
from hanlex.text.index_terms import folded

PARENT_FEATURES = ("ending", "inside", "spelling", "same head", "WordNet", "WordNet's head", "definition")
ENDING, INSIDE, WORDNET = map(PARENT_FEATURES.index, ("ending", "inside", "WordNet"))

_LONGEST = 8  # stems of a parent
_LONGEST_TERM = 100  # stems or letters
_PREPOSITIONS = frozenset(("of", "for", "in", "to", "with", "on"))


def parent_features(terms: Sequence[str]) -> list[dict[int, list[float]]]:
    """For each term: its candidate parents, each with a strength from 0 to 1 for each of `PARENT_FEATURES`."""
    naturals = list(map(natural_order, terms))
    cores = list(map(_core, naturals))
    by_stems = defaultdict(list)
    by_letters = defaultdict(list)
    for number, (term, natural) in enumerate(zip(terms, naturals, strict=True)):
        for stems in dict.fromkeys(map(stems_of, (term, natural))):
            by_stems[stems].append(number)
        by_letters[folded(natural).removesuffix("s")].append(number)
    by_term = []
    for number, (term, natural) in enumerate(zip(terms, naturals, strict=True)):
        core = cores[number][-_LONGEST_TERM:]
        by_parent = defaultdict[int, list[float]](lambda: [0.0] * len(PARENT_FEATURES))
        noted = [
            (feature, by_stems.get(stems, ()), strength) for feature, stems, strength in _by_stems(term, natural, core)
        ]
        noted += [("spelling", by_letters.get(ending, ()), strength) for ending, strength in _word_endings(natural)]
        for feature, parents, strength in noted:
            for parent in parents:
                by_parent[parent][PARENT_FEATURES.index(feature)] = max(
                    by_parent[parent][PARENT_FEATURES.index(feature)], strength
                )
        for parent, strengths in by_parent.items():
            strengths[PARENT_FEATURES.index("same head")] = float(cores[parent][-1:] == core[-1:])
        by_parent.pop(number, None)
        by_term.append(dict(by_parent))
    return by_term


def definition_of(name: str) -> str:
    """WordNet's for its commonest sense, if it has one."""
    senses = _senses(folded(name)) if name.isascii() and has_wordnet() else []
    return wordnet().synset(senses[0]).definition if senses else ""


def _by_stems(term: str, natural: str, core: tuple[str, ...]) -> Iterator[tuple[str, tuple[str, ...], float]]:
    """Each feature, the stems of the parent that it names, and its strength."""
    yield from (("ending", core[first:], 1 - 0.5 / (len(core) - first + 1)) for first in range(len(core)))
    for stems in map(stems_of, (term, natural)):
        yield from (("inside", part, len(part) / len(stems)) for _, part in _parts(stems))
    if not has_wordnet():
        return
    for feature, name in (("WordNet", natural), ("WordNet's head", natural.rpartition(" ")[2])):
        yield from ((feature, *hypernym) for hypernym in _hypernyms(folded(name)))
    for sense in _senses(folded(natural))[:3]:
        defining = _parts(stems_of(wordnet().synset(sense).definition))
        yield from (("definition", part, 1 / (1 + first / 5)) for first, part in defining)


def _word_endings(natural: str) -> Iterator[tuple[str, float]]:
    """Those that start inside a word, as chemistry does in biochemistry."""
    letters = folded(natural).removesuffix("s")[-_LONGEST_TERM:]
    starts = (first for first in range(2, len(letters) - 4) if letters[first - 1] != " ")
    return ((letters[first:], 1 - first / len(letters)) for first in starts)


def _core(term: str) -> tuple[str, ...]:
    """Up to the first preposition, after which the head does not come."""
    stems = stems_of(term)
    return stems[: next((position for position, stem in enumerate(stems) if stem in _PREPOSITIONS and position), None)]


def _parts(stems: tuple[str, ...]) -> Iterator[tuple[int, tuple[str, ...]]]:
    for first in range(min(len(stems), _LONGEST_TERM)):
        yield from ((first, stems[first:stop]) for stop in range(first + 1, min(first + _LONGEST, len(stems)) + 1))


def _senses(name: str) -> list[str]:
    net = wordnet()
    lemma = name.replace(" ", "_")
    return [sense.synset for sense in net.senses(lemma, "n") or net.senses(net.base_form(lemma, "n") or lemma, "n")]


@lru_cache(maxsize=2**14)
def _hypernyms(name: str) -> list[tuple[tuple[str, ...], float]]:
    net = wordnet()
    return [
        (stems_of(lemma.replace("_", " ")), 0.8 ** (depth + rank / 2))
        for rank, sense in enumerate(_senses(name)[:4])
        for depth, level in enumerate(net.levels(sense, HYPERNYMS, 6))
        for synset in level
        for lemma in net.synset(synset).lemmas
    ]
