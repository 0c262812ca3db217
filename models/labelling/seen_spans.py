"""The spans of the training data as a list, which says how often each one's text was a span, and with what label.

A list made from the training data covers all of it, and a model would learn to trust it blindly. So each part of
the training data is matched against the list of the other parts.
"""

import numpy as np

from hanlex.text.key_index import Integers
from hanlex.text.phrases import PREFIX, Matches, Phrases
from hanlex.text.tokens import Tokens

GRADES = 16  # a value is label * GRADES + grade

_PARTS = 10
_LONGEST_SPAN = 12  # tokens
_SHARES = np.array([0.1, 0.35, 0.65, 0.9, 0.999])


def list_spans(tokens: Tokens, firsts: Integers, stops: Integers, labels: Integers) -> tuple[Phrases, Matches]:
    """The list, and the matches that `tokens` have in the lists of their other parts."""
    short = stops - firsts <= _LONGEST_SPAN
    keys = Phrases.of_tokens(tokens, firsts[short], stops[short], labels[short])
    is_entry = keys.values != PREFIX
    entries = int(is_entry.sum())
    label_total = int(labels.max(initial=0)) + 1
    matches = Phrases(keys.keys, np.where(is_entry, is_entry.cumsum() - 1, PREFIX)).matches(tokens)

    size_at = np.zeros(len(tokens), dtype=np.int64)
    label_at = np.zeros(len(tokens), dtype=np.int64)
    size_at[firsts] = stops - firsts
    label_at[firsts] = labels
    is_span = size_at[matches.firsts] == matches.sizes
    cells, cell = np.unique((matches.values * label_total + label_at[matches.firsts])[is_span], return_inverse=True)
    all_hits = np.bincount(cell, minlength=len(cells))
    all_occurrences = np.bincount(matches.values, minlength=entries)

    def graded(hits: Integers, occurrences: Integers) -> Integers:
        """Each entry's commonest label, with a grade for the share of its occurrences that had it."""
        best = np.zeros(entries, dtype=np.int64)
        np.maximum.at(best, cells // label_total, hits * label_total + cells % label_total)
        count, label = np.divmod(best, label_total)
        grade = 2 * _SHARES.searchsorted(count / occurrences.clip(min=1)) + (count > 2)
        return np.where(count > 0, label * GRADES + grade, PREFIX)

    parts = (tokens.sentences * _PARTS // max(len(tokens.lengths), 1))[matches.firsts]
    held_out = np.empty_like(matches.values)
    for part in range(_PARTS):
        in_part = parts == part
        hits = all_hits - np.bincount(cell[in_part[is_span]], minlength=len(cells))
        occurrences = all_occurrences - np.bincount(matches.values[in_part], minlength=entries)
        held_out[in_part] = graded(hits, occurrences)[matches.values[in_part]]
    values = keys.values.copy()
    values[is_entry] = graded(all_hits, all_occurrences)
    return Phrases(keys.keys, values), matches._replace(values=held_out).where(held_out != PREFIX)
