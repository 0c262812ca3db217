"""The tables and columns of pandas, Polars, Arrow and NumPy as plain values. None of them is imported here."""

from typing import Any

import numpy as np

_LIBRARIES = frozenset(("pandas", "polars", "pyarrow"))


def _library(given: object) -> str | None:
    modules = (kind.__module__.partition(".")[0] for kind in type(given).__mro__)
    return next((module for module in modules if module in _LIBRARIES), None)


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def frame_columns(given: Any) -> dict[Any, list[Any]] | None:
    """None unless it is a table. A missing value is None."""
    library = _library(given)
    if library is None:
        return None
    if type(given).__name__ == "LazyFrame":
        given = given.collect()
    elif hasattr(given, "read_all"):  # Arrow's stream of batches
        given = given.read_all()
    if len(getattr(given, "shape", ())) != 2:
        return None
    if library == "pyarrow":
        return dict(zip(given.column_names, map(column_values, given.columns), strict=True))
    if library == "polars":
        return {column.name: column_values(column) for column in given.get_columns()}
    indexes = {name: given.index.get_level_values(name) for name in given.index.names if name is not None}
    return {name: column_values(column) for name, column in [*indexes.items(), *given.items()]}


def frame_records(given: Any) -> list[Any] | None:
    """Each row as a mapping; or as a list, where pandas has only numbered the columns."""
    if (columns := frame_columns(given)) is None:
        return None
    rows = zip(*columns.values(), strict=True)
    if all(isinstance(name, int) for name in columns):
        return list(map(list, rows))
    return [dict(zip(map(str, columns), row, strict=True)) for row in rows]


def is_column(given: object) -> bool:
    return isinstance(given, np.ndarray) or _library(given) is not None


def column_values(column: Any) -> list[Any]:
    values = (
        column.to_pylist()
        if hasattr(column, "to_pylist")
        else column.to_list()
        if hasattr(column, "to_list")
        else column.tolist()
    )
    values = [value if type(value) is str else _plain(value) for value in values]
    # One missing value makes pandas turn a column of whole numbers into floats.
    if None in values and all(value is None or (type(value) is float and value.is_integer()) for value in values):
        return [None if value is None else int(value) for value in values]
    return values


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | list):
        return [_plain(element) for element in value]
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if is_missing(value):
        return None
    return value.item() if isinstance(value, np.generic) else value
