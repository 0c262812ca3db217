"""A frozen encoder's vectors on disk, so that a second run on the same texts does not encode them again."""

import hashlib
import json
import os
import sqlite3
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import TypeVar

import numpy as np

from hanlex.core.errors import HanlexError

Item = TypeVar("Item", bound=Hashable)
Encode = Callable[[Sequence[Item]], Iterable[tuple[Item, np.ndarray]]]  # in any order

FOLDER_VARIABLE = "HANLEX_VECTORS"

_SAVED_AT_ONCE = 256
_LOCK_SECONDS = 60


def cached_vectors(encoder_id: Callable[[], str], items: Sequence[Item], encode: Encode[Item]) -> list[np.ndarray]:
    """The float32 values of each item, in a shape that the caller must restore."""
    distinct = list(dict.fromkeys(items))
    if not (folder := os.environ.get(FOLDER_VARIABLE)):
        vectors = dict(encode(distinct))
        return [vectors[item] for item in items]
    path = Path(folder, f"{_digest(encoder_id()).hex()}.sqlite")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(path, _LOCK_SECONDS)) as database:
            vectors = _read_or_encode(database, distinct, encode)
    except (OSError, sqlite3.Error) as error:
        raise HanlexError(
            f"{path}: cannot keep vectors there ({error}). Delete it, or unset {FOLDER_VARIABLE}."
        ) from None
    return [vectors[item] for item in items]


def _read_or_encode(
    database: sqlite3.Connection, items: Sequence[Item], encode: Encode[Item]
) -> dict[Item, np.ndarray]:
    database.execute("CREATE TABLE IF NOT EXISTS vectors (item BLOB PRIMARY KEY, vector BLOB)")
    vectors = {}
    for item in items:
        if row := database.execute("SELECT vector FROM vectors WHERE item = ?", [_digest(item)]).fetchone():
            vectors[item] = np.frombuffer(row[0], np.float32)
    encoded = iter(encode([item for item in items if item not in vectors]))
    while part := dict(islice(encoded, _SAVED_AT_ONCE)):
        with database:
            rows = [(_digest(item), vector.tobytes()) for item, vector in part.items()]
            database.executemany("INSERT OR REPLACE INTO vectors VALUES (?, ?)", rows)
        vectors |= part
    return vectors


def _digest(value: object) -> bytes:
    return hashlib.sha256(json.dumps(value).encode()).digest()[:16]
