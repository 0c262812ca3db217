"""The text round a query's occurrences in pages, and how near to the query each candidate term stands."""

import numpy as np

from hanlex.text.key_index import Integers
from hanlex.text.term_strings import LONGEST, TermKeys, Units, joined_units

_SNIPPET = 40  # units on each side of the term


class Snippets:
    """What stands round a query's occurrences, which are at `places` and `size` units long."""

    def __init__(self, pages: Units, terms: TermKeys, places: Integers, size: int) -> None:
        self._pages, self._size = pages, size
        numbers, starts, sizes = pages.find(terms) if len(places) else [places] * 3
        after = places.searchsorted(starts)
        following = places[after.clip(max=len(places) - 1)]
        preceding = places[(after - 1).clip(min=0)]
        is_ahead = np.abs(following - starts - sizes) <= np.abs(starts - preceding - size)
        nearest = np.where(is_ahead, following, preceding)
        gaps = np.maximum(nearest - starts - sizes, starts - nearest - size + 1)
        kept = np.flatnonzero((gaps >= 0) & (gaps <= _SNIPPET) & (pages.owners[nearest] == pages.owners[starts]))
        kept = kept[np.argsort(-gaps[kept], kind="stable")]
        is_alone = ~(pages.joins[nearest - 1] | pages.joins[nearest + size - 1])  # and not part of a longer term
        weights = gaps[kept].clip(min=1.0) ** -2 * np.where(is_alone[kept], 1, 0.1)
        self.closeness = np.bincount(numbers[kept], weights, len(terms))  # [terms]
        self._closest = dict(zip(numbers[kept].tolist(), nearest[kept].tolist(), strict=True))

    def of(self, term: int) -> str:
        """The one where this term stands nearest."""
        if (place := self._closest.get(term)) is None:
            return ""
        pages = self._pages
        around = range(max(place - 2 * LONGEST, 0), min(place + self._size + LONGEST, len(pages.units)))
        units = [pages.units[position] for position in around if pages.owners[position] == pages.owners[place]]
        return " ".join(joined_units(units).split())
