"""HTTP connections that are limited in number, and dropped when the client stalls."""

import asyncio
from typing import Any, ClassVar

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_SECONDS_AT_SHUTDOWN = 5.0  # for a request that is still arriving
_CHECKS = 30  # in each timeout
_BODY = b'{"detail":"The server has too many connections. Try again shortly."}'
_TOO_MANY = (
    b"HTTP/1.1 503 Service Unavailable\r\nconnection: close\r\nretry-after: 1\r\n"
    b"content-type: application/json\r\ncontent-length: %d\r\n\r\n%b" % (len(_BODY), _BODY)
)


class Connection(HttpToolsProtocol):
    """The clock runs while it is the client's turn: to send a whole request, or to take an answer."""

    timeout: ClassVar[float]
    most_connections: ClassVar[int]

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._is_refused = len(self.connections) > self.most_connections
        self._patience = 1.0 if self._is_refused else self.timeout
        self._waiting_since: float | None = self.loop.time()
        self._blocked_since: float | None = None
        self._timer: asyncio.TimerHandle = self.loop.call_later(self._patience, self._check)
        if self._is_refused:  # closing at once could discard the answer, if the request is already on its way
            transport.write(_TOO_MANY)
            transport.write_eof()
            if len(self.connections) > 2 * self.most_connections:
                transport.close()

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        if not self._is_refused:
            super().data_received(data)

    def on_message_complete(self) -> None:
        super().on_message_complete()
        if self.cycle is not None and not self.cycle.response_complete:
            self._waiting_since = None

    def on_response_complete(self) -> None:
        has_whole_request = bool(self.pipeline) and not self.pipeline[-1][0].more_body
        self._waiting_since = None if has_whole_request else self.loop.time()
        super().on_response_complete()

    def pause_writing(self) -> None:
        self._blocked_since = self.loop.time()
        super().pause_writing()

    def resume_writing(self) -> None:
        self._blocked_since = None
        super().resume_writing()

    def shutdown(self) -> None:
        super().shutdown()
        self._patience = min(self._patience, _SECONDS_AT_SHUTDOWN)
        self._timer.cancel()
        self._check()

    def _check(self) -> None:
        """One timer serves all of a connection's requests, since setting one for each would cost more."""
        now = self.loop.time()
        since = min(moment for moment in (self._waiting_since, self._blocked_since, now) if moment is not None)
        if (left := since + self._patience - now) > 0:
            self._timer = self.loop.call_later(max(left, self._patience / _CHECKS), self._check)
        else:
            self.transport.abort()


def connection_class(timeout: float, most_connections: int) -> type[Connection]:
    return type("Connection", (Connection,), {"timeout": timeout, "most_connections": most_connections})
