"""A real `gascap serve` on loopback. The benchmark uses it too."""

import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

from tests.support.postgres import free_port

GASCAP = [sys.executable, "-m", "settlement"]


def wait_for(address, process, tls=None):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=tls))
    for _ in range(600):
        assert process.poll() is None, "the server stopped"
        try:
            return direct.open(f"{address}/health", timeout=5).close()
        except OSError:
            time.sleep(0.1)
    raise TimeoutError("the server did not start")


@contextmanager
def serving(url, log, *options):
    """Yields its address and its process. `log` is the file that gets what it prints."""
    port = free_port()
    with log.open("w") as out:
        process = subprocess.Popen(
            [*GASCAP, "serve", "--db", url, "--port", str(port), *options], stdout=out, stderr=out
        )
    try:
        wait_for(f"http://127.0.0.1:{port}", process)
        yield f"http://127.0.0.1:{port}", process
    finally:
        process.terminate()
        process.wait(60)
