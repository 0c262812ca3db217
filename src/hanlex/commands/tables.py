"""Tables and records as lines of text."""

import json
import logging
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.table_rows import LIST_SUFFIX

logger = logging.getLogger(__name__)

TABLE_FORMATS = ("text", "tsv", "jsonl", "tbx", "skos")

_encode = json.JSONEncoder(ensure_ascii=False).encode
_BREAKS_AS_SPACES = str.maketrans("\t\r\n", "   ")
_FORMULA_SIGNS = ("=", "+", "-", "@")


def write_table(rows: Sequence[Mapping[str, Any]], format_name: str) -> None:
    if not rows:
        logger.warning("Found nothing: the table has no rows.")
    sys.stdout.writelines(f"{line}\n" for line in formatted_table(rows, format_name))


def formatted_table(rows: Sequence[Mapping[str, Any]], format_name: str) -> Iterable[str]:
    if format_name not in TABLE_FORMATS:
        raise HanlexError(f"A table cannot be written as {format_name}. Choose {', '.join(TABLE_FORMATS)}.")
    if format_name in ("tbx", "skos"):
        from hanlex.commands import exchange

        return (exchange.tbx_lines if format_name == "tbx" else exchange.skos_lines)(rows)
    return map(as_json, rows) if format_name == "jsonl" else table_lines(rows)


def table_lines(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """With a header. Text that a spreadsheet would take for a formula gets a space in front."""
    names = [name for name in rows[0] if not name.endswith(LIST_SUFFIX)] if rows else []
    for cells in [names, *([row[name] for name in names] for row in rows)] if rows else ():
        yield "\t".join(map(table_cell, cells))


def table_cell(value: object) -> str:
    text = one_cell("" if value is None else str(value))
    return f" {text}" if isinstance(value, str) and text.startswith(_FORMULA_SIGNS) else text


def as_json(result: object) -> str:
    # JSON allows these three raw, but many readers of JSON Lines take them for line ends.
    return _encode(result).replace("\x85", "\\u0085").replace("\u2028", "\\u2028").replace("\u2029", "\\u2029")


def one_cell(text: str) -> str:
    return text.translate(_BREAKS_AS_SPACES)
