"""Sharing the processor's cores among worker processes."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS")


@contextmanager
def sharing_cores(workers: int) -> Iterator[None]:
    """The libraries read their number of threads as they are imported, so a worker must inherit it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    unset = [name for name in _THREAD_VARIABLES if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, str(max(1, cores // workers))))
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]
