"""Several workers on one socket. One that dies is replaced, and the others answer meanwhile."""

import gc
import logging
import os
import signal
import socket
import tempfile
import time
from collections.abc import Callable
from multiprocessing import get_context
from multiprocessing.connection import Connection, wait
from typing import Any

from prometheus_client.multiprocess import mark_process_dead

from hanlex.core.cores import sharing_cores
from hanlex.core.errors import HanlexError
from hanlex.serving.metrics import FOLDER_VARIABLE
from hanlex.serving.worker import RELOAD_SIGNAL, ServerOptions, Worker

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_TRIES = 5.0  # for a worker that cannot load its models
_POLL_SECONDS = 0.2


class Supervisor:
    def __init__(self, options: ServerOptions, listener: socket.socket, size: int) -> None:
        self.options, self.listener, self.size = options, listener, size
        self._workers: list[Any] = []
        self._starting: dict[Connection, Any] = {}  # each will send None, or why it failed
        self._missed_reload: set[Any] = set()
        self._must_stop = self._must_reload = False
        self._next_try = 0.0

    def answer(self, on_ready: Callable[[], object]) -> None:
        signal.signal(signal.SIGTERM, lambda *_: setattr(self, "_must_stop", True))
        if RELOAD_SIGNAL:
            signal.signal(RELOAD_SIGNAL, lambda *_: setattr(self, "_must_reload", True))
        with tempfile.TemporaryDirectory(prefix="hanlex-metrics-") as folder, sharing_cores(self.size):
            os.environ[FOLDER_VARIABLE] = folder
            try:
                self._start_missing()
                while self._starting and not self._must_stop:
                    if faults := self._hear_from_starting():
                        raise HanlexError(faults[0])
                on_ready()
                while not self._must_stop:
                    self._watch()
            finally:
                self._stop()

    def _watch(self) -> None:
        for fault in self._hear_from_starting():
            logger.error("A new worker cannot start. %s", fault)
            self._next_try = time.monotonic() + _SECONDS_BETWEEN_TRIES
        for worker in [worker for worker in self._workers if not worker.is_alive()]:
            logger.warning("The worker %d ended with status %d. Starting another.", worker.pid, worker.exitcode)
            mark_process_dead(worker.pid)
            self._workers.remove(worker)
            self._missed_reload.discard(worker)
        if time.monotonic() >= self._next_try and not self._must_stop:
            self._start_missing()
        if self._must_reload:
            self._must_reload, self._missed_reload = False, set(self._workers)
        for worker in self._missed_reload.difference(self._starting.values()):  # the signal could still end those
            assert RELOAD_SIGNAL
            os.kill(worker.pid, RELOAD_SIGNAL)
            self._missed_reload.remove(worker)

    def _start_missing(self) -> None:
        context = get_context("spawn")
        while len(self._workers) < self.size:
            hearing, telling = context.Pipe(duplex=False)
            worker = context.Process(target=_work, args=(self.options, self.listener, telling))
            worker.start()
            telling.close()
            self._workers.append(worker)
            self._starting[hearing] = worker

    def _hear_from_starting(self) -> list[str]:
        """It waits a moment, or until a worker has news."""
        heard = wait([*self._starting, *(worker.sentinel for worker in self._workers)], _POLL_SECONDS)
        faults = []
        for pipe in [pipe for pipe in self._starting if pipe in heard]:
            try:
                faults.append(pipe.recv())
            except EOFError:
                faults.append("A worker ended while it was loading the models. It may have run out of memory.")
            del self._starting[pipe]
            pipe.close()
        return list(filter(None, faults))

    def _stop(self) -> None:
        self.listener.close()
        for worker in self._workers:
            worker.terminate()
        for worker in self._workers:
            worker.join()


def _work(options: ServerOptions, listener: socket.socket, supervisor: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches all, and the supervisor reports it
    gc.set_threshold(200_000)  # as the command line's own process has it
    messages = logging.getLogger("hanlex")
    messages.setLevel(logging.INFO)
    messages.addHandler(logging.StreamHandler())
    try:
        worker = Worker(options)
    except (HanlexError, OSError) as error:
        supervisor.send(str(error))
    else:
        worker.answer(listener, lambda: supervisor.send(None))
