"""Settings that make a command's process start and end sooner."""

import atexit
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.abc import MetaPathFinder

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000  # at Python's 700, an eighth of the start goes into finding no garbage


class _NoPandas(MetaPathFinder):
    """No command uses pandas. Arrow imports it if it is installed, which adds a third to the time of a small job."""

    def find_spec(self, name: str, *_: object) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("gascap's commands run without pandas", name=name)


@contextmanager
def quick_process() -> Iterator[None]:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python would search all its modules for garbage, twice, just before it ends
    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
