"""How far new terms are of the field that a model was trained on."""

import math
from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from hanlex.data.records.term_links import natural_order
from hanlex.text.index_terms import folded, is_unspaced

_ENDING_LETTERS = 5
_PRIOR_TERMS = 4  # so that a few odd names do not make another field
_SMOOTHING = 0.1
_OTHER_FIELD, _SAME_FIELD = 0.5, 0.8


def field_overlap(known: Sequence[str], new: Sequence[str]) -> float:
    """From 0 to 1. A field has its own heads and suffixes, so its new terms end as its known ones do."""
    counts = Counter(map(_ending, known))
    usual = fmean(math.log(counts[_ending(term)]) for term in known)  # of the others that end alike, plus 1
    seen = fmean([*(math.log1p(counts[_ending(term)]) for term in new), *[usual] * _PRIOR_TERMS])
    ratio = (seen + _SMOOTHING) / (usual + _SMOOTHING)
    return min(max((ratio - _OTHER_FIELD) / (_SAME_FIELD - _OTHER_FIELD), 0.0), 1.0)


def _ending(term: str) -> str:
    text = folded(natural_order(term)).removesuffix("s")
    return text[-1:] if is_unspaced(text[-1:]) else text[-_ENDING_LETTERS:]
