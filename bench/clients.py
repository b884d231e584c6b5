"""The other users of a ledger: a browser, a platform, and an auction's rounds."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import count
from pathlib import Path

import httpx2

from auction.market.gasdays import Month
from bench import workloads
from settlement import Ledger
from settlement.services.access import LedgerAccess
from settlement.services.keys import create_key
from tests.support.serving import serving

_AUCTIONS = count()


@contextmanager
def signed_in(url: str) -> Iterator[tuple[httpx2.Client, int]]:
    """An analyst, at the console and the API of a server on that ledger, and the server's process id."""
    with closing(LedgerAccess.at(url)) as access:
        key = create_key(access, "analyst", "analyst", None).key
    with (
        serving(url, Path(os.devnull)) as (address, server),
        httpx2.Client(base_url=address, trust_env=False) as client,
    ):
        client.timeout = httpx2.Timeout(None)
        token = re.findall(r'name="token" value="(.+?)"', client.get("/sign-in").text)[0]
        client.post("/sign-in", data={"token": token, "key": key})
        client.headers["Authorization"] = f"Bearer {key}"
        yield client, server.pid


def peak_bytes(process: int) -> int:
    """Known only on Linux."""
    status = Path(f"/proc/{process}/status")
    return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) if status.exists() else 0


def round_times(ledger: Ledger, month: Month) -> list[float]:
    """Of a new auction of that month, up to its closing round. In this process, so that no start hides anything."""
    terms, times = workloads.auction(f"a{next(_AUCTIONS)}", month), []
    for rounds in range(1, len(workloads.ROUNDS) + 1):
        started = time.perf_counter()
        ledger.run_auction(terms | {"rounds": workloads.ROUNDS[:rounds]})
        times.append(time.perf_counter() - started)
    return times
