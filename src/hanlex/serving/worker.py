"""One process that answers requests, and loads its models anew on SIGHUP."""

import asyncio
import gc
import logging
import signal
import socket
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import parent_process
from typing import Any

import uvicorn

from hanlex.api import load
from hanlex.core.errors import HanlexError
from hanlex.model import Model
from hanlex.serving.app import create_app, with_shortcut
from hanlex.serving.connections import connection_class

logger = logging.getLogger(__name__)

RELOAD_SIGNAL = getattr(signal, "SIGHUP", None)  # Windows has none

_SECONDS_TO_FINISH = 60
_SWITCH_SECONDS = 0.001  # how long a model's Python code may keep the other threads waiting
_TICKS_A_SECOND = 10  # uvicorn's


@dataclass(frozen=True)
class ServerOptions:
    paths: Mapping[str, str]  # of the models, by name
    loading: Mapping[str, Any]  # the other arguments of `load`
    token: str | None
    max_body: int
    queue_size: int
    batch_size: int
    allow_changes: bool
    timeout: float
    max_connections: int


class Worker(uvicorn.Server):
    def __init__(self, options: ServerOptions) -> None:
        self.options, self._must_reload = options, False
        self._reloading: asyncio.Task[None] | None = None
        if RELOAD_SIGNAL:
            signal.signal(RELOAD_SIGNAL, self._ask_to_reload)
        self.models = {name: self._load(name) for name in options.paths}
        sizes = options.max_body, options.queue_size, options.batch_size
        self.app = create_app(self.models, options.token, *sizes, options.allow_changes)
        super().__init__(
            uvicorn.Config(
                with_shortcut(self.app),
                http=connection_class(options.timeout, options.max_connections),
                ws="none",
                log_level="warning",
                access_log=False,
                proxy_headers=False,
                backlog=2048,
                timeout_graceful_shutdown=_SECONDS_TO_FINISH,
            )
        )

    def answer(self, listener: socket.socket, on_ready: Callable[[], object]) -> None:
        # uvicorn finishes the requests in flight, and then raises the signal again, which would end in failure.
        signal.signal(signal.SIGTERM, self.handle_exit)
        sys.setswitchinterval(_SWITCH_SECONDS)
        gc.freeze()
        on_ready()
        self.run([listener])

    async def on_tick(self, counter: int) -> bool:
        if counter % _TICKS_A_SECOND == 0:
            self.app.state.metrics.refresh()
            if (supervisor := parent_process()) and not supervisor.is_alive():
                return True
        if self._must_reload and not (self._reloading and not self._reloading.done()):
            self._must_reload, self._reloading = False, asyncio.create_task(self._reload())
        return await super().on_tick(counter)

    def _ask_to_reload(self, *_: object) -> None:
        self._must_reload = True

    async def _reload(self) -> None:
        """The old model answers until the new one is ready, and stays if that cannot be opened."""
        for name in self.options.paths:
            try:
                self.models[name] = await asyncio.to_thread(self._load, name)
            except Exception as error:
                logger.error("%s is not reloaded, and the old model goes on answering. %s", name, error)
            else:
                logger.info("Reloaded %s.", name)
        gc.unfreeze()  # or the old models' cycles would stay for ever
        gc.collect()
        gc.freeze()

    def _load(self, name: str) -> Model:
        model = load(self.options.paths[name], **self.options.loading)
        with suppress(HanlexError):
            model.predict(["한글 汉字 text"])  # so that no request waits for an analyzer to load
        return model
