"""Pronouncing dictionaries as CMUdict and Phonetisaurus write them: a word, and then its phonemes between spaces."""

import re
from collections.abc import Sequence
from itertools import islice

from hanlex.data.formats.rows import Row, Table

VARIANT = re.compile(r"\(\d+\)$")  # read(2)

_SAMPLE_LINES = 500
_LONGEST_PHONEME = 4
_COMMENT = re.compile(r"^;;;.*|(?:^|\s)#\s.*")


def looks_like_lexicon(lines: Sequence[str]) -> bool:
    """With a tab after the word it is a table, unless it numbers its variants."""
    sample = list(islice(filter(str.strip, (_COMMENT.sub("", line) for line in lines)), _SAMPLE_LINES))
    entries = [line.split() for line in sample]
    has_variants = any(VARIANT.search(entry[0]) for entry in entries)
    if 2 * sum(bool(re.search("[\t,;]", line)) for line in sample) > len(sample) and not has_variants:
        return False
    is_spaced = 2 * sum(len(entry) > 2 for entry in entries) > len(entries)
    return is_spaced and all(len(symbol) <= _LONGEST_PHONEME for entry in entries for symbol in entry[1:])


def lexicon_table(lines: Sequence[str], name: str) -> Table:
    entries = ((number, _COMMENT.sub("", line).split()) for number, line in enumerate(lines, 1))
    rows = [Row(number, [VARIANT.sub("", entry[0]), " ".join(entry[1:])]) for number, entry in entries if entry]
    return Table(name, [Row(0, ["source", "target"]), *rows], has_header=True)
