"""Words and word pairs counted in the three sources of Huang, Bae and Choi (their section 4.3)."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from itertools import pairwise, product

from hanlex.data.formats.reading import read_items
from hanlex.data.records.hanja_entries import HAN_RUN, Spelling
from hanlex.text.han import simplified
from hanlex.text.longest_match import longest_matches

Word = tuple[str, str]  # Hangul and Hanja
_LONGEST = 8


class WordCounts:
    def __init__(self) -> None:
        self.words, self.pairs = Counter[Word](), Counter[tuple[str, str]]()

    def add_terms(self, terms: Iterable[Spelling], known: Container[str]) -> "WordCounts":
        """A term counts as a word, and so do the known words that it is made of."""
        for hangul, hanja, _ in terms:
            self.words[hangul, hanja] += 1
            spans = longest_matches(hanja, known, min(len(hanja) - 1, _LONGEST)) if len(hanja) > 1 else ()
            parts = [(hangul[start:end], hanja[start:end]) for start, end in spans]
            self.words.update(parts)
            self.pairs.update(pairwise(part for _, part in parts))
        return self

    def add_chinese(self, path: str, words: Sequence[Spelling]) -> "WordCounts":
        """Raw Chinese in either script. A Chinese word counts for each Hanja word that simplifies to it."""
        alike = defaultdict(list)
        for hangul, hanja, _ in words:
            alike[simplified(hanja)].append((hangul, hanja))
        for lines in read_items(path):
            for run in HAN_RUN.findall(simplified("\n".join(lines))):
                matched = [alike[run[start:end]] for start, end in longest_matches(run, alike, _LONGEST)]
                self.words.update(word for options in matched for word in options)
                spelt = [dict.fromkeys(hanja for _, hanja in options) for options in matched]
                self.pairs.update(pair for first, second in pairwise(spelt) for pair in product(first, second))
        return self
