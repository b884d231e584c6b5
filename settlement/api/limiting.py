"""One worker's two limits: on keys that fail, and on heavy jobs in flight."""

import asyncio
import math
import threading
import time

from fastapi import HTTPException
from limits import RateLimitItemPerMinute
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

from auction import limits
from auction.api.metrics import Metrics

PATIENCE_SECONDS = 2.0  # for a heavy job's turn, so that a burst of small ones passes
_RETRY_SECONDS = 5


class Limits:
    def __init__(self, heavy_jobs: int, metrics: Metrics) -> None:
        self._failures, self._allowed = (
            MovingWindowRateLimiter(MemoryStorage()),
            RateLimitItemPerMinute(limits.FAILED_KEYS),
        )
        self._most, self._turns, self._metrics = heavy_jobs, threading.BoundedSemaphore(heavy_jobs), metrics

    def count_failed_key(self, address: str) -> None:
        """A valid key is never counted or held back, so nobody can lock out another behind the same proxy."""
        self._metrics.failed_keys.inc()
        if not self._failures.hit(self._allowed, address):
            wait = max(1, math.ceil(self._failures.get_window_stats(self._allowed, address).reset_time - time.time()))
            problem = f"More than {limits.FAILED_KEYS} keys have failed in a minute. Check the key, and wait {wait} s."
            raise HTTPException(429, problem, {"Retry-After": str(wait)})

    async def begin_heavy_job(self) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self._turns.acquire(blocking=False):
            if time.monotonic() > deadline:
                problem = (
                    f"The server is busy with its {self._most} heavy jobs. Nothing was done, so try again shortly."
                )
                raise HTTPException(429, problem, {"Retry-After": str(_RETRY_SECONDS)})
            await asyncio.sleep(0.02)
        self._metrics.heavy_jobs.inc()

    def end_heavy_job(self) -> None:
        self._metrics.heavy_jobs.dec()
        self._turns.release()
