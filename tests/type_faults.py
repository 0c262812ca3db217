"""Checking a value against a type annotation."""

from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints, is_typeddict


def type_faults(value, expected, place=""):
    """The places where the value is not of the type, or has a field that a TypedDict lacks."""
    origin, arguments = get_origin(expected), get_args(expected)
    if expected is Any:
        return []
    if origin is UnionType:
        return min((type_faults(value, option, place) for option in arguments), key=len)
    kind = dict if is_typeddict(expected) else origin or (int | float if expected is float else expected)
    if not isinstance(value, kind):
        return [f"{place}: {value!r} is no {expected}"]
    if is_typeddict(expected):
        fields = get_type_hints(expected)
        wrong_keys = (value.keys() - fields.keys()) | (expected.__required_keys__ - value.keys())
        parts = [(value[key], fields[key], f"{place}.{key}") for key in value.keys() & fields.keys()]
        return [f"{place}.{key}" for key in wrong_keys] + [fault for part in parts for fault in type_faults(*part)]
    elements = value.values() if origin is dict else value if origin is list else ()
    return [fault for element in elements for fault in type_faults(element, arguments[-1], place)]
