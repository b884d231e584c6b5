"""What Prometheus reads at /metrics. No label holds anything that a caller typed."""

import os

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"  # where several workers add up their figures
_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 300)


class Metrics:
    def __init__(self) -> None:
        self._registry = own = CollectorRegistry()
        self._requests = Counter("gascap_requests", "Requests answered.", ["operation", "status"], registry=own)
        self._seconds = Histogram(
            "gascap_request_seconds", "Time to answer.", ["operation"], buckets=_SECONDS, registry=own
        )
        self.heavy_jobs = Gauge("gascap_heavy_jobs", "Heavy jobs in flight.", registry=own, multiprocess_mode="livesum")
        self.failed_keys = Counter("gascap_failed_keys", "Keys that were unknown or revoked.", registry=own)
        self._by_answer: dict[tuple[str, int], tuple[Counter, Histogram]] = {}

    def answered(self, operation: str, status: int, seconds: float) -> None:
        if not (own := self._by_answer.get((operation, status))):
            own = self._requests.labels(operation, status), self._seconds.labels(operation)
            self._by_answer[operation, status] = own
        own[0].inc()
        own[1].observe(seconds)

    def text(self) -> bytes:
        if not os.environ.get(SHARED_FOLDER):
            return generate_latest(self._registry)
        MultiProcessCollector(every_worker := CollectorRegistry())  # type: ignore[no-untyped-call]
        return generate_latest(every_worker)
