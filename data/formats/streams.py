"""Records that are read again for each pass, so that a file of any size fits in memory."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any


class Chunk:
    """Some records as a batch. It is no collection, so Lightning does not search it for tensors."""

    def __init__(self, records: list[Any]) -> None:
        self.records = records


@dataclass
class Stream:
    read: Callable[[], Iterator[list[Any]]]
    _has_warned: bool = False

    def __iter__(self) -> Iterator[Any]:
        for chunk in self.chunks():
            yield from chunk.records

    def chunks(self) -> Iterator[Chunk]:
        """The reader's warnings show only on the first pass."""
        logger, parts = logging.getLogger("hanlex.data"), self.read()
        while True:
            level = logger.level
            logger.setLevel(logging.ERROR if self._has_warned else level)
            try:
                records = next(parts, None)
            finally:
                logger.setLevel(level)
            if records is None:
                self._has_warned = True
                return
            yield from [Chunk(records)] if records else ()
