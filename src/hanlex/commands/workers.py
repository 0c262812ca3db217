"""Applying a model to batches in order, in this process or in several others."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import cache
from queue import Queue
from typing import Any, NamedTuple, Protocol, TypeVar

from hanlex.api import load
from hanlex.commands import options
from hanlex.core.cores import sharing_cores
from hanlex.core.errors import HanlexError
from hanlex.model import DEFAULT_TOP_K, Model
from hanlex.models.card import ModelCard

Output = TypeVar("Output")

_JOBS_AHEAD = 2  # for each worker; so memory stays flat however long the input is


class _Filtered(Model):
    """With one filter for all its queries."""

    def __init__(self, model: Model, expressions: list[str]) -> None:
        from hanlex.models.indexing.filters import filter_of

        super().__init__(model.card, model.module, model.provenance)
        self._filter = filter_of(expressions)
        self.predict([])  # so that a wrong field shows before any input is read

    def predict(self, items: Iterable[object], top_k: int = DEFAULT_TOP_K, *_: Any) -> list[Any]:
        return super().predict(items, top_k, filter=self._filter)

    def retrieve(self, queries: Iterable[object], top_k: int = DEFAULT_TOP_K, *_: Any) -> list[Any]:
        return super().retrieve(queries, top_k, filter=self._filter)


class _Loading(NamedTuple):
    path: str
    device: str
    runtime: str
    settings: dict[str, Any]
    filters: list[str]

    def model(self) -> Model:
        model = load(self.path, self.device, self.runtime, **self.settings)
        return _Filtered(model, self.filters) if self.filters else model


_loading: _Loading  # in a worker


class Predictor(Protocol):
    card: ModelCard
    size: int

    def map(self, work: Callable[..., Output], jobs: Iterable[tuple[Any, ...]]) -> Iterator[Output]:
        """`work(model, *job)` for each job."""


class OneProcess:
    size = 1

    def __init__(self, model: Model) -> None:
        self._model, self.card = model, model.card

    def map(self, work: Callable[..., Output], jobs: Iterable[tuple[Any, ...]]) -> Iterator[Output]:
        return (work(self._model, *job) for job in jobs)


class Workers:
    def __init__(self, pool: ProcessPoolExecutor, size: int) -> None:
        self._pool, self.size = pool, size
        # The pool starts a process only for a job, and all should load at once.
        first, *_ = (pool.submit(_run, _card_of) for _ in range(size))
        self.card: ModelCard = first.result()

    def map(self, work: Callable[..., Output], jobs: Iterable[tuple[Any, ...]]) -> Iterator[Output]:
        """A thread reads ahead, so that a program which sends one line gets its answer before it sends the next."""
        pending: Queue[Future[Output] | BaseException | None] = Queue(_JOBS_AHEAD * self.size)

        def submit(_: object) -> None:
            try:
                for job in jobs:
                    pending.put(self._pool.submit(_run, work, *job))
                pending.put(None)
            except BaseException as error:
                pending.put(error)

        # It keeps standard input alive: Python aborts if it has to close that at exit while the thread is reading.
        threading.Thread(target=submit, args=[sys.stdin], daemon=True).start()
        while (next_one := pending.get()) is not None:
            if isinstance(next_one, BaseException):
                raise next_one
            yield next_one.result()


@contextmanager
def predictor(given: Namespace) -> Iterator[Predictor]:
    loading = _Loading(options.built_model(given.model), given.device, given.runtime, dict(given.set), given.filter)
    if given.workers == 1:
        yield OneProcess(loading.model())
        return
    context, others = multiprocessing.get_context("spawn"), set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(given.workers, context, _start, (loading,))
    try:
        with sharing_cores(given.workers):
            yield Workers(pool, given.workers)
    except BrokenProcessPool:
        raise HanlexError("A worker ended without a word, perhaps for lack of memory. Try fewer --workers.") from None
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()  # it has nothing to save, and may be in the middle of a long batch
        pool.shutdown(cancel_futures=True)


def _start(loading: _Loading) -> None:
    global _loading
    _loading = loading
    gc.set_threshold(200_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.getLogger("hanlex").addHandler(logging.StreamHandler(sys.stderr))
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@cache
def _model() -> Model:
    return _loading.model()


def _run(work: Callable[..., Output], *job: Any) -> Output:
    return work(_model(), *job)


def _card_of(model: Model) -> ModelCard:
    return model.card
