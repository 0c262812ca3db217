"""Conditions on the fields of documents: equality, sets and ranges."""

import math
import operator
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.text.unicode import usual_spelling

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "gt": operator.gt,
    "gte": operator.ge,
    "lt": operator.lt,
    "lte": operator.le,
}
_SIGNS = {">": "gt", ">=": "gte", "<": "lt", "<=": "lte"}
_OPERATORS = ("in", "not", *_COMPARISONS)
_EXPRESSION = re.compile(r"(?s)\s*([^<>=!]+?)\s*(>=|<=|!=|=|>|<)\s*(.*?)\s*")
_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3})+|[1-9]\d{0,14}|0)?(\.\d+)?([eE][-+]?\d{1,3})?")  # 007 is a code
_DATE = re.compile(r"(\d{4})[-./] ?(\d\d?)[-./] ?(\d\d?)\.?(?:[T ](\d\d:.*))?")
_PERIOD = re.compile(r"\d{4}(-\d\d(-\d\d(T.*)?)?)?")


class Condition(NamedTuple):
    field: str
    test: str
    values: tuple[str, ...]


def conditions_of(given: object, place: str = "filter") -> tuple[Condition, ...]:
    """From such as {"lang": "ko", "tag": ["a", "b"], "year": {"gte": 2020}}. All must hold."""
    if not isinstance(given, Mapping):
        raise HanlexError(f'{place}: expected fields with their values, such as {{"lang": "ko"}}.')
    conditions = []
    for field, wanted in given.items():
        for name, value in wanted.items() if isinstance(wanted, Mapping) and wanted else [("in", wanted)]:
            test = _SIGNS.get(name, name)
            if test not in _OPERATORS:
                raise HanlexError(f"{place}: {field} has the test {name!r}. Choose {', '.join(_OPERATORS)}.")
            values = (
                list(value)
                if isinstance(value, list | tuple | set | frozenset) and test not in _COMPARISONS
                else [value]
            )
            if not all(isinstance(one, str | int | float | date | np.number) for one in values):
                raise HanlexError(f"{place}: {field} cannot be compared with {value!r:.60}. Give a text or a number.")
            conditions.append(Condition(str(field), test, tuple(map(_as_text, values))))
    return tuple(conditions)


def filter_of(expressions: Sequence[str]) -> dict[str, dict[str, Any]]:
    """From the command line's lang=ko, lang=ko,en, lang!=ko, year>=2020 and year=2010..2019."""
    parsed: dict[str, dict[str, Any]] = {}
    for expression in expressions:
        if not (match := _EXPRESSION.fullmatch(expression)) or not match[3]:
            raise HanlexError(f"--filter {expression}: write FIELD=VALUE, FIELD=A,B, FIELD=LOW..HIGH or FIELD>=LOW.")
        field, sign, value = match.groups()
        tests, (low, dots, high) = parsed.setdefault(field, {}), value.partition("..")
        if sign == "=" and dots and all(re.fullmatch(r"([-+]?\d.*)?", end) for end in (low, high)) and (low or high):
            tests |= {test: end for test, end in (("gte", low), ("lte", high)) if end}
        elif sign in _SIGNS:
            tests[_SIGNS[sign]] = value
        else:  # a comma may be part of the value
            parts = [] if "," in value and _NUMBER.fullmatch(value) else value.split(",")
            tests.setdefault("in" if sign == "=" else "not", []).extend([value, *parts])
    return parsed


def _as_text(value: object) -> str:
    """A table has only text where JSON has numbers and truth values, and either may be asked for."""
    text = usual_spelling(str(value)).strip()
    if parts := _DATE.fullmatch(text):
        return f"{parts[1]}-{parts[2]:0>2}-{parts[3]:0>2}" + (f"T{parts[4]}" if parts[4] else "")
    return text.lower() if text.lower() in ("true", "false") else text


def _as_number(text: str) -> float:
    try:
        return float(text.replace(",", "")) if _NUMBER.fullmatch(text) else math.nan
    except ValueError:
        return math.nan


class Column:
    """One field of many documents. A list passes if any of its elements does."""

    def __init__(self, values: Iterable[Any]) -> None:
        self._codes: dict[str, int] = {}
        pairs, self.size = [], 0
        for self.size, value in enumerate(values, 1):
            for element in value if isinstance(value, list) else [value]:
                if element is not None and element != "" and not isinstance(element, dict | list):
                    pairs.append((self.size - 1, self._codes.setdefault(_as_text(element), len(self._codes))))
        self._documents, self._values = np.array(pairs, np.int32).reshape(-1, 2).T

    @cached_property
    def _numbers(self) -> np.ndarray:
        return np.fromiter(map(_as_number, self._codes), np.float64, len(self._codes))

    def passing(self, conditions: Sequence[Condition]) -> np.ndarray:
        """[documents]. The two ends of a range hold for the same element."""
        passes = np.ones(self.size, bool)
        if ends := [self._compared(own) for own in conditions if own.test in _COMPARISONS]:
            passes &= self._having(np.all(ends, 0))
        for condition in conditions:
            if condition.test not in _COMPARISONS:
                is_equal = np.isin(self._numbers, list(map(_as_number, condition.values)))
                is_equal[[self._codes[value] for value in condition.values if value in self._codes]] = True
                passes &= self._having(is_equal) == (condition.test == "in")
        return passes

    def _having(self, is_wanted: np.ndarray) -> np.ndarray:
        found = np.zeros(self.size, bool)
        found[self._documents[is_wanted[self._values]]] = True
        return found

    def _compared(self, condition: Condition) -> np.ndarray:
        """Numbers as numbers. A date is cut to the bound's length, so that 2024-03 includes all of March."""
        compare, (bound,) = _COMPARISONS[condition.test], condition.values
        number, is_period = _as_number(bound), _PERIOD.fullmatch(bound)
        passes = compare(self._numbers, number)
        texts = list(self._codes) if is_period or math.isnan(number) else []
        for code in np.flatnonzero(np.isnan(self._numbers) | math.isnan(number)).tolist() if texts else ():
            text = texts[code]
            passes[code] = (
                bool(_PERIOD.fullmatch(text)) and compare(text[: len(bound)], bound)
                if is_period
                else compare(text, bound)
            )
        return passes
