"""Parquet and Arrow files as JSON Lines, with the names that Hugging Face keeps for numbered labels."""

import base64
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.core.files import PathLike
from hanlex.data.formats.class_names import named_labels

_BATCH_ROWS = 2048


def arrow_lines(path: PathLike, blocks: Iterator[bytes], name: str) -> Iterator[list[str]]:
    """A plain Parquet file is read a part at a time. From a pipe or an archive it must be held whole."""
    arrow = import_extra("pyarrow", "parquet", f"{name}: reading Parquet or Arrow needs pyarrow")
    head = next(blocks)
    is_plain = os.path.isfile(path) and _first_bytes(path) == head[:8]  # noqa: PTH113
    try:
        with arrow.OSFile(os.fspath(path)) if is_plain else arrow.BufferReader(head + b"".join(blocks)) as file:
            schema, batches = _batches(arrow, file, head)
            for batch in batches:
                for start in range(0, batch.num_rows, _BATCH_ROWS):
                    records = arrow_records(batch.slice(start, _BATCH_ROWS), schema)
                    yield [json.dumps(record, ensure_ascii=False, default=_as_text) for record in records]
    except (arrow.ArrowException, OSError) as error:
        raise HanlexError(f"{name}: not readable as Parquet or Arrow ({error}). Copy the file again.") from None


def arrow_records(table: Any, schema: Any = None) -> list[dict[str, Any]]:
    features: Mapping[str, Any] = {}
    with suppress(KeyError, TypeError, ValueError):
        features = json.loads((schema or table.schema).metadata[b"huggingface"])["info"]["features"]
    # pandas keeps an unnamed index as a column.
    kept = [column for column in table.schema.names if not column.startswith("__index_level_")]
    return list(named_labels(table.select(kept).to_pylist(), features))


def _first_bytes(path: PathLike) -> bytes:
    with Path(path).open("rb") as file:
        return file.read(8)


def _batches(arrow: Any, file: Any, head: bytes) -> tuple[Any, Iterator[Any]]:
    if head.startswith(b"PAR1"):
        parquet = import_extra("pyarrow.parquet", "parquet", "Reading Parquet needs pyarrow").ParquetFile(file)
        return parquet.schema_arrow, parquet.iter_batches(_BATCH_ROWS)
    if head.startswith(b"ARROW1"):
        reader = arrow.ipc.open_file(file)
        return reader.schema, map(reader.get_batch, range(reader.num_record_batches))
    reader = arrow.ipc.open_stream(file)
    return reader.schema, iter(reader)


def _as_text(value: object) -> str:
    """Dates and decimals, and the texts that some writers store as bytes."""
    if not isinstance(value, bytes):
        return str(value)
    try:
        return value.decode()
    except UnicodeDecodeError:
        return base64.b64encode(value).decode()
