"""Requests that arrive together go through the model together."""

import asyncio
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any, NamedTuple, Protocol

from hanlex.core.results import Rows
from hanlex.eval.tasks import task_named

_BUSY = 8  # requests at once
_GATHERING_STEPS, _STEP_SECONDS = 3, 0.001


class QueueFull(Exception):
    pass


class Predictor(Protocol):
    @property
    def task(self) -> str: ...

    def predict(self, items: list[Any], top_k: int, *, filter: Any = None) -> list[Any]: ...


class _Job(NamedTuple):
    items: list[Any]
    top_k: int
    filter: Any
    answer: asyncio.Future[list[Any]]


class Batcher:
    """A batch is whatever came in while the one before was running, so a lone request never waits for company."""

    def __init__(
        self, model: Callable[[], Predictor], queue_size: int, batch_size: int, on_batch: Callable[[int], None]
    ) -> None:
        """`model` gives the one to use for the next batch, which a reload may change."""
        self.model, self.queue_size, self.batch_size, self.on_batch = model, queue_size, batch_size, on_batch
        self.waiting: deque[_Job] = deque()
        self._thread = ThreadPoolExecutor(1)
        self._worker: asyncio.Task[None] | None = None

    def submit(self, items: list[Any], top_k: int, filter: Any = None) -> asyncio.Future[list[Any]]:
        if len(self.waiting) >= self.queue_size:
            raise QueueFull
        self.waiting.append(job := _Job(items, top_k, filter, asyncio.get_running_loop().create_future()))
        if self._worker is None or self._worker.done():
            self._worker = asyncio.create_task(self._work())
        return job.answer

    async def _work(self) -> None:
        while self.waiting:
            jobs = self._next_batch(model := self.model())
            outcomes = await asyncio.get_running_loop().run_in_executor(self._thread, self._predict, model, jobs)
            self.on_batch(sum(len(job.items) for job in jobs))
            for job, outcome in zip(jobs, outcomes, strict=True):
                if job.answer.cancelled():
                    continue
                if isinstance(outcome, Exception):
                    job.answer.set_exception(outcome)
                else:
                    job.answer.set_result(outcome)
            if len(jobs) + len(self.waiting) >= _BUSY:
                await self._gather(len(jobs) + len(self.waiting))

    async def _gather(self, clients: int) -> None:
        """Those just answered are about to ask again, and much of a batch's cost does not depend on its size."""
        for _ in range(_GATHERING_STEPS):
            if len(self.waiting) >= min(clients, self.batch_size):
                return
            await asyncio.sleep(_STEP_SECONDS)

    def _next_batch(self, model: Predictor) -> list[_Job]:
        jobs = [self.waiting.popleft()]
        room = 0 if task_named(model.task).shape == "table" else self.batch_size - len(jobs[0].items)
        while self.waiting and self.waiting[0][1:3] == jobs[0][1:3] and len(self.waiting[0].items) <= room > 0:
            room -= len(self.waiting[0].items)
            jobs.append(self.waiting.popleft())
        return jobs

    def _predict(self, model: Predictor, jobs: Sequence[_Job]) -> list[list[Any] | Exception]:
        """One request's bad item must not fail another, and a table must be of one request's corpus alone."""
        try:
            filtered = {"filter": jobs[0].filter} if jobs[0].filter else {}
            results = model.predict([item for job in jobs for item in job.items], jobs[0].top_k, **filtered)
        except Exception as error:
            return [error] if len(jobs) == 1 else [self._predict(model, [job])[0] for job in jobs]
        if len(jobs) == 1:
            return [results]
        if isinstance(results, Rows):
            return [self._predict(model, [job])[0] for job in jobs]
        remaining = iter(results)
        return [list(islice(remaining, len(job.items))) for job in jobs]
