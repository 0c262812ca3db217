"""Feature templates such as `word[-1] pos[0]`, and the hashed features that they give."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from hanlex.core.errors import HanlexError
from hanlex.models.labelling.attributes import NAME, Attributes
from hanlex.text.key_index import MIXER, Integers, KeyIndex, no_integers
from hanlex.text.tokens import name_hashes
from hanlex.text.vocabulary import lengths_of

Template = tuple[tuple[str, int], ...]  # attributes, each with its offset from the token

_PART = re.compile(r"(?P<name>[\w.]+)(?:\[(?P<first>-?\d)(?:\.\.(?P<last>-?\d))?\])?")


def parse_templates(lines: Sequence[str]) -> list[Template]:
    """`word[-2..2]` stands for five templates. Ranges in one template move together."""
    templates: list[Template] = []
    for line in lines:
        parts = []
        for text in line.split():
            part = _PART.fullmatch(text)
            if not (part and NAME.fullmatch(part["name"])):
                raise HanlexError(
                    f"The template {line!r} cannot be read at {text!r}. Write attributes with offsets from -9 to 9, "
                    "such as 'word[-1] pos[0]'. docs/sequence-models.md lists the attributes."
                )
            first = int(part["first"] or 0)
            last = int(part["last"] or first)
            parts.append((part["name"], range(first, last + 1)))
        counts = {len(offsets) for _, offsets in parts} - {1}
        if not parts or len(counts) > 1 or 0 in counts:
            raise HanlexError(f"The template {line!r} is empty, or its ranges are not equally long.")
        for step in range(max(counts, default=1)):
            templates.append(tuple((name, offsets[step % len(offsets)]) for name, offsets in parts))
    return list(dict.fromkeys(templates))


def feature_keys(templates: Sequence[Template], attributes: Attributes) -> Integers:
    """[tokens, templates] hashes."""
    padded = _Padded(templates, attributes)
    return np.stack([padded.keys(template)[padded.places] for template in templates], 1)


@dataclass(frozen=True)
class FeatureIndex:
    """Numbers features. Templates that differ only by a shift share a pattern, which is looked up once for all."""

    keys: Integers = field(default_factory=no_integers)  # of each pattern in turn
    sizes: Integers = field(default_factory=no_integers)  # [patterns]

    @classmethod
    def learn(cls, templates: Sequence[Template], attributes: Attributes, cutoff: int) -> "FeatureIndex":
        """A template's values that are seen less than `cutoff` times count as one feature, as unseen ones do."""
        padded = _Padded(templates, attributes)
        kept = []
        for pattern in _patterns(tuple(templates)):
            distinct, counts = np.unique(padded.keys(pattern), return_counts=True)
            kept.append(distinct[counts >= cutoff])
        return cls(np.concatenate(kept), lengths_of(kept))

    def total(self, templates: Sequence[Template]) -> int:
        return int((self.sizes + 1) @ lengths_of(list(_patterns(tuple(templates)).values())))

    def ids(
        self, templates: Sequence[Template], attributes: Attributes, order: Integers | None = None
    ) -> NDArray[np.int32]:
        """[tokens, templates], for the tokens in this `order`."""
        padded = _Padded(templates, attributes)
        first = 0
        row = 0
        places = (padded.places if order is None else padded.places.take(order)) - padded.reach
        ids = np.empty((len(templates), len(places)), dtype=np.int32)
        for (pattern, shifts), index in zip(_patterns(tuple(templates)).items(), self._indexes, strict=True):
            # A pattern's features stand together for each of its values, which are then near in memory.
            pattern_ids = (index.find(padded.keys(pattern)) * len(shifts) + first).astype(np.int32)
            for number, shift in enumerate(shifts):
                np.add(pattern_ids[padded.reach + shift :].take(places), number, out=ids[row + number])
            first = first + (len(index) + 1) * len(shifts)
            row = row + len(shifts)
        return ids.T

    @cached_property
    def _indexes(self) -> list[KeyIndex]:
        return list(map(KeyIndex, np.split(self.keys, self.sizes.cumsum()[:-1])))


class _Padded:
    """Attributes with -1 round each sentence, so that a shift is a slice."""

    def __init__(self, templates: Sequence[Template], attributes: Attributes) -> None:
        self.attributes, tokens = attributes, attributes.tokens
        self.reach = max(abs(offset) for template in templates for _, offset in template)
        self.places = np.arange(len(tokens)) + self.reach * (tokens.sentences + 1)
        self._size = len(tokens) + self.reach * (len(tokens.lengths) + 1)
        self._values: dict[str, Integers] = {}

    def keys(self, template: Template) -> Integers:
        keys = _seed(template)
        margin = 2 * self.reach
        for name, offset in template:
            if name not in self._values:
                self._values[name] = np.full(self._size + 2 * margin, -1)
                self._values[name][margin:][self.places] = self.attributes[name]
            keys = keys + self._values[name][margin + offset :][: self._size]
            keys *= MIXER  # not the base of the words' hashes, or ab|c would be a|bc
        return keys


@lru_cache(maxsize=64)
def _patterns(templates: tuple[Template, ...]) -> dict[Template, list[int]]:
    """Each with the shifts at which templates use it."""
    shifts = defaultdict(list)
    for template in templates:
        shift = template[0][1]
        shifts[tuple((name, offset - shift) for name, offset in template)].append(shift)
    return shifts


@lru_cache(maxsize=1024)
def _seed(template: Template) -> Integers:
    return name_hashes([str(template)]) * MIXER
