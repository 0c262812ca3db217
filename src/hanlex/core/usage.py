"""Noting which analyzers and resources a piece of work uses."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_used: ContextVar[set[str] | None] = ContextVar("used", default=None)


def uses(*names: str) -> None:
    """Called by the code that runs an analyzer or reads a resource, with the names of its packages."""
    if (used := _used.get()) is not None:
        used.update(names)


@contextmanager
def recording_uses(used: set[str]) -> Iterator[None]:
    token = _used.set(used)
    try:
        yield
    finally:
        _used.reset(token)
