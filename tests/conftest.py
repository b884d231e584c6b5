import gc
import os
import shutil
from itertools import count

import pytest
from hypothesis import HealthCheck, settings

import settlement
from settlement.cli import main
from tests.support import postgres
from tests.support.helpers import EXAMPLE, Lines, Result, write_tables

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # at Python's 700, a twelfth of the tests' time goes into collecting


def absent(what):
    """CI installs everything, so there a missing tool is a failure."""
    (pytest.fail if os.environ.get("GASCAP_REQUIRE_TOOLS") else pytest.skip)(f"{what} is not installed")


@pytest.fixture(autouse=True)
def _in_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GASCAP_DB", raising=False)


@pytest.fixture
def gascap(capsys):
    """The command line, in this process. `status` is the one that it must end with."""

    def run(*arguments, status=0):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, arguments)))
        result = Result(ended.value.code or 0, *capsys.readouterr())
        assert result.status == status, result.err + result.out
        return result

    return run


@pytest.fixture
def folder(tmp_path):
    numbers = count()

    def write(tariff=None, **tables):
        path = write_tables(tmp_path / f"folder{next(numbers)}", **tables)
        if tariff:
            (path / "tariffs").mkdir()
            (path / "tariffs" / "own.toml").write_text(tariff, encoding="utf-8")
        return path

    return write


@pytest.fixture
def settle(folder):
    return lambda month, *bookings, **tables: Lines(settlement.settle(folder(bookings=bookings, **tables), month))


@pytest.fixture
def example(tmp_path):
    return shutil.copytree(EXAMPLE, tmp_path / "example")


@pytest.fixture(scope="session")
def postgres_server():
    if not postgres.binaries():
        absent("PostgreSQL")
    with postgres.running("fsync=off") as server:
        yield server


@pytest.fixture(params=["sqlite", "postgresql"])
def new_database(request, tmp_path):
    if request.param == "postgresql":
        return request.getfixturevalue("postgres_server").new_database
    numbers = count()
    return lambda: f"sqlite:///{tmp_path}/ledger{next(numbers)}.db"


@pytest.fixture
def db(new_database, monkeypatch):
    """A new ledger of each kind, which commands use by default."""
    monkeypatch.setenv("GASCAP_DB", url := new_database())
    return url


@pytest.fixture(scope="session")
def chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser") or absent("Chromium")
