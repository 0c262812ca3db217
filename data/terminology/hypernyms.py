"""What a term's spelling and WordNet say of its parents."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from hanlex.data.documents.terms import folded
from hanlex.data.lexical.wordnet import HYPERNYMS, has_wordnet, wordnet
from hanlex.data.terminology.links import natural_order
from hanlex.data.terminology.term_corpus import stems_of

CLUES = ("ending", "inside", "spelling", "same head", "WordNet", "WordNet's head", "definition")

_LONGEST = 8  # stems of a parent
_PREPOSITIONS = frozenset(("of", "for", "in", "to", "with", "on"))


def parent_clues(terms: Sequence[str]) -> list[dict[int, list[float]]]:
    """For each term: the others that some clue speaks for, with a strength from 0 to 1 for each of `CLUES`."""
    cores = [_core(natural_order(term)) for term in terms]
    by_stems, by_letters = defaultdict(list), defaultdict(list)
    for number, term in enumerate(terms):
        for stems in dict.fromkeys(map(stems_of, (term, natural_order(term)))):
            by_stems[stems].append(number)
        by_letters[folded(natural_order(term)).removesuffix("s")].append(number)
    with_wordnet, found = has_wordnet(), []
    for number, term in enumerate(terms):
        own: dict[int, list[float]] = defaultdict(lambda: [0.0] * len(CLUES))

        def note(clue: str, parents: Sequence[int], strength: float, own: dict[int, list[float]] = own) -> None:
            for parent in parents:
                own[parent][CLUES.index(clue)] = max(own[parent][CLUES.index(clue)], strength)

        core, letters = cores[number][-100:], folded(natural_order(term)).removesuffix("s")[-100:]
        for first in range(len(core)):
            note("ending", by_stems.get(core[first:], ()), 1 - 0.5 / (len(core) - first + 1))
        for stems in map(stems_of, (term, natural_order(term))):
            for _, part in _parts(stems):
                note("inside", by_stems.get(part, ()), len(part) / len(stems))
        for first in range(2, len(letters) - 4):
            note(
                "spelling",
                by_letters.get(letters[first:], ()) if letters[first - 1] != " " else (),
                1 - first / len(letters),
            )
        for clue, name in (
            ("WordNet", natural_order(term)),
            ("WordNet's head", natural_order(term).rpartition(" ")[2]),
        ) * with_wordnet:
            for stems, strength in _hypernyms(folded(name)):
                note(clue, by_stems.get(stems, ()), strength)
        for sense in _senses(folded(natural_order(term)))[:3] if with_wordnet else ():
            for first, part in _parts(stems_of(wordnet().synset(sense).definition)):
                note("definition", by_stems.get(part, ()), 1 / (1 + first / 5))
        for parent in own:
            note("same head", [parent], float(cores[parent][-1:] == core[-1:]))
        own.pop(number, None)
        found.append(dict(own))
    return found


def _core(term: str) -> tuple[str, ...]:
    """Up to the first preposition, after which the head does not come."""
    stems = stems_of(term)
    return stems[: next((at for at, stem in enumerate(stems) if stem in _PREPOSITIONS and at), None)]


def _parts(stems: tuple[str, ...]) -> Iterator[tuple[int, tuple[str, ...]]]:
    for first in range(min(len(stems), 100)):
        yield from ((first, stems[first:stop]) for stop in range(first + 1, min(first + _LONGEST, len(stems)) + 1))


def _senses(name: str) -> list[str]:
    net, lemma = wordnet(), name.replace(" ", "_")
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
