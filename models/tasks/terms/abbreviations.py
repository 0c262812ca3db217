"""Terms that a text pairs by brackets, as in "graphical user interface (GUI)", and whether one abbreviates another."""

import re
from collections.abc import Iterator, Sequence

from hanlex.data.records.analysed_sentences import Analysis
from hanlex.models.tasks.terms.candidates import LONGEST, Candidate
from hanlex.text.unicode import comparable

_IN_BRACKETS = re.compile(r"\(\s*([^()]{2,80}?)\s*\)")


def bracketed_pairs(sentences: Sequence[Analysis], candidates: dict[str, Candidate]) -> Iterator[tuple[str, str]]:
    """A(B) as written, for each candidate A that ends at the bracket, the longest first."""
    for sentence in sentences:
        for match in _IN_BRACKETS.finditer(sentence.text):
            starts = [start for start in sentence.starts if start < match.start()][-LONGEST:]
            befores = (sentence.text[start : match.start()].strip() for start in starts)
            yield from ((before, match[1]) for before in befores if comparable(before) in candidates)


def is_abbreviation(short: str, long: str) -> bool:
    """At least half of its capitals, and two, come in order among the other's initials, starting with the first."""
    capitals = [letter.lower() for letter in short if letter.isupper()]
    initials = [word[0] for word in re.findall(r"\w+", long.lower())]
    if " " in short or len(capitals) < 2 or initials[:1] != capitals[:1]:
        return False
    matched = 0
    for letter in capitals:
        if letter in initials:
            matched = matched + 1
            initials = initials[initials.index(letter) + 1 :]
    return matched >= max(len(capitals) / 2, 2)
