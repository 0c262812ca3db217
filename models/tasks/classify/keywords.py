"""A document's keywords, by Tseng's rule: the strings that it repeats, each at its longest."""

from collections.abc import Sequence

from hanlex.text.index_terms import is_unspaced, stop_words, words_of
from hanlex.text.repeats import Clauses, find_repeats

_LONGEST = 24


def keywords(texts: Sequence[str]) -> list[dict[str, int]]:
    """With how often each occurs in its text. Of a spaced script only whole words count."""
    clauses = Clauses(texts)
    counts: list[dict[str, int]] = [{} for _ in texts]
    owners = clauses.tokens.sentences
    for repeat in find_repeats(clauses, 2, _LONGEST, within_texts=True):
        counts[owners[repeat.places[0]]][repeat.text] = len(repeat.places)
    for number, text in enumerate(texts):
        whole_words = set(words_of(text)) - stop_words()
        counts[number] = {
            word: count for word, count in counts[number].items() if word in whole_words or all(map(is_unspaced, word))
        }
    return counts
