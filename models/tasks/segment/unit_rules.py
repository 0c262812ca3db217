"""Rules that split and join word units, as regular expressions over a sentence's units.

The rules see the units with a space between two that touch, and a tab where the text has white space.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.text.han import simplified

LAYERS = ("basic", "word", "compound", "longest")

_CLASS = re.compile(r"<(\w+)>")
_NEVER_SPLIT_FROM = 20  # characters
_UNITS_AT_ONCE = 500  # so that no rule can take more than linear time


class Unit(NamedTuple):
    first: int  # characters
    stop: int
    text: str
    is_spaced: bool  # whether white space follows
    layer: int = 0  # at which it was joined
    parts: tuple["Unit", ...] = ()


class UnitRules:
    def __init__(self, rules: Mapping[str, Any], name: str) -> None:
        try:
            classes: dict[str, str] = {}
            for key, value in rules.get("classes", {}).items():
                words = sorted(" ".join(value).split(), key=len, reverse=True) if isinstance(value, list) else None
                classes[key] = _expanded(value, classes) if words is None else "|".join(map(re.escape, words))
            self.splits = [re.compile(simplified(_expanded(pattern, classes))) for pattern in rules.get("split", [])]
            self.joins = [
                [
                    re.compile(simplified(rf"(?<!\S)(?:{_expanded(pattern, classes)})(?!\S)"))
                    for pattern in rules.get(layer, [])
                ]
                for layer in LAYERS
            ]
            self.content = re.compile(simplified(classes["content"]))
        except (re.error, KeyError, TypeError, AttributeError) as error:
            cause = f"it has no class {error}" if isinstance(error, KeyError) else error
            raise HanlexError(f"{name}: the rules cannot be read ({cause}). See docs/word-units.md.") from None

    def split(self, units: Sequence[Unit]) -> Iterator[Unit]:
        """A rule that matches a whole unit cuts it after each of its groups."""
        for unit in units:
            match = None
            if len(unit.text) < _NEVER_SPLIT_FROM:
                match = next(filter(None, (rule.fullmatch(unit.text) for rule in self.splits)), None)
            if match is None:
                yield unit
                continue
            ends = sorted({end for _, end in match.regs if end > 0})
            for start, end in zip([0, *ends], ends, strict=False):
                yield Unit(
                    unit.first + start, unit.first + end, unit.text[start:end], unit.is_spaced and end == ends[-1]
                )

    def join(self, units: list[Unit], layer: int) -> list[Unit]:
        for rule in self.joins[layer]:
            pieces = (units[first : first + _UNITS_AT_ONCE] for first in range(0, len(units), _UNITS_AT_ONCE))
            units = [unit for piece in pieces for unit in _joined_by(rule, piece, layer)]
        return units


def joined_unit(parts: Sequence[Unit], layer: int) -> Unit:
    if len(parts) == 1:
        return parts[0]
    text = "".join(part.text for part in parts)
    return Unit(parts[0].first, parts[-1].stop, text, parts[-1].is_spaced, layer, tuple(parts) if layer else ())


def _joined_by(rule: re.Pattern[str], units: list[Unit], layer: int) -> list[Unit]:
    line = "".join(unit.text + ("\t" if unit.is_spaced else " ") for unit in units)[:-1]
    if not rule.search(line):
        return units
    starts = accumulate((len(unit.text) + 1 for unit in units), initial=0)
    numbers = {start: number for number, start in enumerate(starts)}
    result = []
    done = 0
    for match in rule.finditer(line):
        if match.start() in numbers and match.end() + 1 in numbers:
            first = numbers[match.start()]
            stop = numbers[match.end() + 1]
            result += [*units[done:first], joined_unit(units[first:stop], layer)]
            done = stop
    return result + units[done:]


def _expanded(pattern: str, classes: Mapping[str, str]) -> str:
    return _CLASS.sub(lambda match: f"(?:{classes[match[1]]})", pattern)
