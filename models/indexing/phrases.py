"""The documents that have some terms in a row."""

from collections.abc import Sequence

import numpy as np

from hanlex.models.indexing.segment import EXTRA
from hanlex.models.indexing.snapshot import Snapshot
from hanlex.models.indexing.term_cutter import spans_of

_TOKENS_AT_ONCE = 2**20


def having_phrase(snapshot: Snapshot, phrase: Sequence[str], among: np.ndarray) -> np.ndarray:
    """[documents], as `among` is. Those with all of the terms are read."""
    terms = list(map(snapshot.terms.number, phrase))
    for postings in snapshot.postings(list(set(terms))):
        has_term = np.zeros_like(among)
        has_term[snapshot.owners[postings.passages]] = True
        among = among & has_term
    if len(terms) == 1:
        return among
    candidates, found = np.flatnonzero(among), np.zeros_like(among)
    for segment, places, numbers in snapshot.by_segment(candidates, snapshot.document_bounds):
        firsts = segment.token_bounds[numbers]
        sizes = segment.token_bounds[numbers + 1] - firsts
        for part in np.split(np.arange(len(numbers)), np.flatnonzero(np.diff(sizes.cumsum() // _TOKENS_AT_ONCE)) + 1):
            tokens, owners = spans_of(firsts[part], sizes[part]), part.repeat(sizes[part])
            kept = segment.token_sizes[tokens] < EXTRA
            stream, owners = segment.token_terms[tokens[kept]].astype(np.int64), owners[kept]
            starts = np.flatnonzero(stream[: max(len(stream) - len(terms) + 1, 0)] == terms[0])
            for offset, term in enumerate(terms):
                starts = starts[(stream[starts + offset] == term) & (owners[starts + offset] == owners[starts])]
            found[candidates[places[owners[starts]]]] = True
            snapshot.release()
    return found
