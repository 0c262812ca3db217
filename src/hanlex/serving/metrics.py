"""What the server tells Prometheus."""

from collections.abc import Callable
from functools import cache

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest


class Metrics:
    def __init__(self) -> None:
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        requests = Counter("hanlex_requests", "Requests to predict.", ["model", "status"], registry=registry)
        seconds = Histogram("hanlex_request_seconds", "Time to answer one.", ["model"], registry=registry)
        sizes = [2**power for power in range(11)]
        self._batches = Histogram(
            "hanlex_batch_items", "Items in a batch.", ["model"], buckets=sizes, registry=registry
        )
        self._waiting = Gauge("hanlex_waiting_requests", "Requests in the queue.", ["model"], registry=registry)
        self._requests, self._seconds = cache(requests.labels), cache(seconds.labels)

    def answered(self, model: str, status: int, seconds: float) -> None:
        self._requests(model, status).inc()
        self._seconds(model).observe(seconds)

    def batch_observer(self, model: str) -> Callable[[int], None]:
        return self._batches.labels(model).observe

    def watch_queue(self, model: str, length: Callable[[], int]) -> None:
        self._waiting.labels(model).set_function(length)

    def text(self) -> bytes:
        return generate_latest(self._registry)
