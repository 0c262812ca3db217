"""The frequent substrings of a sequence of characters or words, found one length at a time."""

from collections.abc import Callable, Iterator

import numpy as np

from hanlex.text.key_index import Integers

# From the keys and the groups of some occurrences, and the place after each, to the keys of the longer strings.
Extend = Callable[[Integers, Integers, Integers], Integers]


def frequent_substrings(
    places: Integers, keys: Integers, joins_next: np.ndarray, extend: Extend, least: int, sizes: range
) -> Iterator[tuple[int, Integers, Integers]]:
    """For each size: the size, where the strings that occur `least` times start, and each occurrence's group.

    `places` and `keys` are those of the strings of the first size. Equal strings have equal keys, and groups are
    numbered in the order of the keys, with gaps. `joins_next` says where a string may go on to the next place.
    Each round extends only what was frequent in the round before, so the time is that of sorting the text a few times.
    """
    for size in sizes:
        _, groups, counts = np.unique(keys, return_inverse=True, return_counts=True)
        frequent = np.flatnonzero(counts[groups] >= least)
        if not len(frequent):
            return
        places = places[frequent]
        yield size, places, groups[frequent]
        goes_on = joins_next[places + size - 1]
        places = places[goes_on]
        extended = frequent[goes_on]
        keys = extend(keys[extended], groups[extended], places + size)
