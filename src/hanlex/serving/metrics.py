"""What the server tells Prometheus."""

import os
from collections.abc import Callable
from functools import cache

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

FOLDER_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"  # where workers keep their figures; the library reads it when imported


class Metrics:
    """With several workers, each answers with the sums of all."""

    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        self._is_shared = FOLDER_VARIABLE in os.environ
        registry = None if self._is_shared else self._registry
        self._process = ProcessCollector(registry=registry)
        requests = Counter("hanlex_requests", "Requests to predict.", ["model", "status"], registry=registry)
        seconds = Histogram("hanlex_request_seconds", "Time to answer one.", ["model"], registry=registry)
        sizes = [2**power for power in range(11)]
        self._batches = Histogram(
            "hanlex_batch_items", "Items in a batch.", ["model"], buckets=sizes, registry=registry
        )
        self._waiting = _summed_gauge("hanlex_waiting_requests", "Requests in the queue.", registry, "model")
        self._requests, self._seconds = cache(requests.labels), cache(seconds.labels)
        self._queues: dict[str, Callable[[], int]] = {}
        self._of_process: dict[str, Gauge] = {}
        if self._is_shared:
            MultiProcessCollector(self._registry)
            for name in ("process_resident_memory_bytes", "process_open_fds", "process_cpu_seconds_total"):
                self._of_process[name] = _summed_gauge(name, "Of all the workers that are alive.", None)

    def answered(self, model: str, status: int, seconds: float) -> None:
        self._requests(model, status).inc()
        self._seconds(model).observe(seconds)

    def batch_observer(self, model: str) -> Callable[[int], None]:
        return self._batches.labels(model).observe

    def watch_queue(self, model: str, length: Callable[[], int]) -> None:
        self._queues[model] = length

    def refresh(self) -> None:
        """A worker calls this now and then, since another may be the one that is asked."""
        for model, length in self._queues.items():
            self._waiting.labels(model).set(length())
        for family in self._process.collect() if self._is_shared else ():
            for sample in family.samples:
                if sample.name in self._of_process:
                    self._of_process[sample.name].set(sample.value)

    def text(self) -> bytes:
        self.refresh()
        return generate_latest(self._registry)


def _summed_gauge(name: str, description: str, registry: CollectorRegistry | None, *labels: str) -> Gauge:
    return Gauge(name, description, labels, registry=registry, multiprocess_mode="livesum")
