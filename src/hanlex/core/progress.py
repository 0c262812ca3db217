"""How far long work has come, on standard error."""

import logging
import sys
import time
from collections.abc import Mapping
from typing import Self

from tqdm import tqdm

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_LINES = 30


class Progress:
    """A bar on a terminal. A pipe or a file gets a plain line now and then, and one at the end."""

    def __init__(self, name: str, unit: str, total: int | None = None, done: int = 0) -> None:
        self._name, self._unit, self._total, self._done = name, unit, total, done
        self._figures: Mapping[str, str] = {}
        self._last_line = time.monotonic()
        self._bar = None
        if sys.stderr.isatty():
            self._bar = tqdm(desc=name, unit=f" {unit}", total=total, initial=done, dynamic_ncols=True)

    def update(self, count: int = 1) -> None:
        self._done += count
        if self._bar is not None:
            self._bar.update(count)
        elif time.monotonic() - self._last_line >= _SECONDS_BETWEEN_LINES:
            self._log()

    def _log(self) -> None:
        self._last_line = time.monotonic()
        of_total = f" of {self._total:,}" if self._total else ""
        figures = "".join(f", {name} {value}" for name, value in self._figures.items())
        logger.info("%s: %s%s %s%s", self._name, f"{self._done:,}", of_total, self._unit, figures)

    def show(self, figures: Mapping[str, str]) -> None:
        self._figures = figures
        if self._bar is not None:
            self._bar.set_postfix(figures, refresh=False)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
        else:
            self._log()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
