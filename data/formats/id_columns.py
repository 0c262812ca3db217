"""Telling a column of ids from one of text."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from hanlex.core.errors import HanlexError

ID_HEADINGS = ("id", "docid", "qid", "queryid", "documentid", "docno", "pid", "guid", "uuid")

_NUMBER_OR_DATE = r"[-+#]?\d[-\d.,:/ ]*"
_CODE = r"(?:[a-z]{1,8}[-_/.#]?){1,2}\d+(?:[-_/.][a-z]*\d+)*[a-z]?"  # P-0012, q7, INV-2024-001
_UUID_OR_HASH = r"\{?[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\}?|(?=.*\d)[0-9a-f]{16,}"
_ID = re.compile(f"{_NUMBER_OR_DATE}|{_CODE}|{_UUID_OR_HASH}", re.IGNORECASE)
_SAMPLE_CELLS = 200
_SHARE_OF_IDS = 0.9


def is_id(cell: str) -> bool:
    return _ID.fullmatch(cell.strip()) is not None


def are_ids(cells: Iterable[str]) -> bool:
    """A title or a heading may stand above them."""
    sample = list(islice(filter(str.strip, cells), _SAMPLE_CELLS))
    first_id = next((position for position, cell in enumerate(sample) if is_id(cell)), None)
    if first_id is None:
        return False
    # One id at the end of a short list of names is no column of ids.
    below = sample[first_id:]
    is_enough = len(below) > 1 or len(sample) <= 2
    return is_enough and first_id <= 3 and sum(map(is_id, below)) >= _SHARE_OF_IDS * len(below)


def are_addresses(cells: Sequence[str]) -> bool:
    return 2 * sum(bool(re.fullmatch(r"(https?://|www\.)\S+", cell)) for cell in cells) > len(cells)


def refuse_ids(cells: list[str], table_name: str, column_name: str) -> None:
    if are_ids(cells):
        example = next(filter(is_id, cells)).strip()
        raise HanlexError(
            f"{table_name}: {column_name} holds ids, such as {example}. "
            "Name the column to read with --columns, by its heading or its number."
        )
