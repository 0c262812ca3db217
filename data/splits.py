"""Setting records aside."""

import hashlib
from collections.abc import Callable, Sequence
from typing import TypeVar

Record = TypeVar("Record")


def stable_hash(text: str) -> int:
    return int(hashlib.sha1(text.encode(errors="replace"), usedforsecurity=False).hexdigest(), 16)


def set_aside(records: Sequence[Record], count: int, key: Callable[[Record], str]) -> tuple[list[Record], list[Record]]:
    """The rest, and `count` records chosen by the hash of their key, so the file's order plays no part."""
    order = sorted(range(len(records)), key=lambda index: stable_hash(key(records[index])))
    return [records[index] for index in sorted(order[count:])], [records[index] for index in sorted(order[:count])]
