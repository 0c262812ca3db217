"""The one progress bar of a build."""

import logging
import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm
from tqdm.contrib.logging import logging_redirect_tqdm

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_UPDATES = 1.0
_FULLEST = 0.99  # the bar is never full while there is work left


@contextmanager
def build_progress(name: str, usual_seconds: float) -> Iterator[Callable[[str], None]]:
    """Yields a function that names the step in hand. Into a pipe, each step is a line and there is no bar.

    The bar follows the clock, since a method's stages are not known until each one starts.
    """
    if not sys.stderr.isatty():
        yield lambda step: logger.info("%s: %s", name, step)
        return
    started, finished = time.monotonic(), threading.Event()
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    bar = tqdm(total=1, desc=name, bar_format=layout, dynamic_ncols=True, leave=False)

    def update() -> None:
        while True:
            elapsed = time.monotonic() - started
            bar.n = min(elapsed / usual_seconds, _FULLEST)
            bar.set_postfix_str(_time_left(usual_seconds - elapsed))
            if finished.wait(_SECONDS_BETWEEN_UPDATES):
                return

    clock = threading.Thread(target=update, daemon=True)
    with bar, logging_redirect_tqdm([logging.getLogger("hanlex")]):
        clock.start()
        try:
            yield lambda step: bar.set_description_str(f"{name}: {step}")
        finally:
            finished.set()
            clock.join()


def in_minutes(minutes: float) -> str:
    return "a minute" if minutes <= 1 else f"{math.ceil(minutes)} minutes"


def _time_left(seconds: float) -> str:
    return f"about {in_minutes(seconds / 60)} left" if seconds > 0 else "taking longer than usual"
