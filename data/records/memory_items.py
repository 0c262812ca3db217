"""The items that a program gives to `predict`: a list, a column, or the rows of a data frame."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.data_frames import column_values, frame_columns, is_column, is_missing
from hanlex.data.formats.headers import plain_heading
from hanlex.data.formats.id_columns import ID_HEADINGS
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.sheet_items import sheet_fields

_OF_WORDS = ("words", "tokens")
_WHOLE_ROWS = ("dialog", "anaphora")  # besides those that take a sheet's whole row
_WITH_OWN_HEADINGS = ("terms", "topics", "specificity", "taxonomy", "isa", "metaphor", "select-translation")


def checked_items(given: Iterable[object], task: str, has_fields: bool, options: ReadOptions) -> list[object]:
    """A missing value becomes an empty text."""
    if (columns := frame_columns(given)) is not None:
        given = _frame_items({str(name): values for name, values in columns.items()}, task, has_fields, options)
    elif options.columns:
        raise HanlexError("columns= chooses among the columns of a data frame, and these items are none.")
    items = column_values(given) if is_column(given) else list(given)
    for number, item in enumerate(items, 1):
        if isinstance(item, str):
            if len(item) > limits.ITEM_CHARACTERS:
                raise limits.item_too_long(f"item {number}")
        elif is_missing(item):
            items[number - 1] = ""
        elif not has_fields:
            raise HanlexError(f"item {number}: expected text, but found {type(item).__name__}.")
    return items


def _frame_items(columns: Mapping[str, list[Any]], task: str, has_fields: bool, options: ReadOptions) -> list[Any]:
    if task in _WITH_OWN_HEADINGS and len(columns) > 1 and not options.columns:
        return [row or None for row in _rows(columns)]
    fields = sheet_fields(task, has_fields)
    chosen = _chosen(list(columns), fields.wanted.fields, fields.wanted.required, options)
    required = [chosen[field] for field in list(fields.wanted.fields)[: fields.wanted.required]]
    items: list[Any] = []
    for row in _rows(columns):
        item = {field: row[name] for field, name in chosen.items() if name in row}
        if not all(name in row for name in required):
            items.append(None)
        elif has_fields and (fields.takes_row or task in _WHOLE_ROWS) and len(columns) > 1:
            items.append(row | item if options.columns or options.columns_if_present else item | row)
        else:
            items.append(item["text"] if item.keys() == {"text"} else item)
    return items


def _rows(columns: Mapping[str, list[Any]]) -> Iterator[dict[str, Any]]:
    for values in zip(*columns.values(), strict=True):
        yield {name: value for name, value in zip(columns, values, strict=True) if value is not None}


def _chosen(
    names: list[str], fields: Mapping[str, Iterable[str]], required: int, options: ReadOptions
) -> dict[str, str]:
    """The column of each field: as asked, else as in training, else by its heading, else the only one."""
    by_heading = {plain_heading(name): name for name in reversed(names)}
    if options.columns:
        numbered = by_heading | {str(number): name for number, name in enumerate(names, 1)}
        asked = [numbered.get(plain_heading(name)) for name in options.columns.split(",")]
        if None in asked or not required <= len(asked) <= len(fields):
            raise HanlexError(
                f"columns={options.columns!r}: name the {', '.join(list(fields)[:required])} among {', '.join(names)}."
            )
        return {field: name for field, name in zip(fields, asked, strict=False) if name}
    trained = (options.columns_if_present or "").split(",")
    # Where training named a pair's columns, the second holds the answers.
    usable = {heading: name for heading, name in by_heading.items() if required > 1 or name not in trained[1:]}
    chosen = {}
    for number, (field, headings) in enumerate(fields.items()):
        known = [*trained[number : number + 1 if number < required else 0], *headings, *_OF_WORDS * (field == "text")]
        if found := [usable[heading] for heading in map(plain_heading, known) if heading in usable]:
            chosen[field] = found[0]
    if all(field in chosen for field in list(fields)[:required]):
        return chosen
    if len(others := [name for name in names if plain_heading(name) not in ID_HEADINGS]) == required:
        return dict(zip(fields, others, strict=False))
    raise HanlexError(
        f"The data frame has the columns {', '.join(names)}, and none is named {' or '.join(list(fields)[:required])}. "
        "Give one column of it, or choose with columns=."
    )
