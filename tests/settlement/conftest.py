import json
from contextlib import closing

import pytest
from fastapi.testclient import TestClient

from auction.pricing.rulebook import Layer
from settlement.api.app import create_app
from settlement.services.access import LedgerAccess
from settlement.services.keys import create_key
from tests.support.helpers import shipped, sums


def make_keys(url):
    """By role. The shipper is alpha."""
    with closing(LedgerAccess.at(url)) as access:
        roles = {"platform": None, "analyst": None, "auditor": None, "shipper": "alpha"}
        return {role: create_key(access, role, role, shipper).key for role, shipper in roles.items()}


def served(url, given=None):
    return create_app(LedgerAccess.at(url), given or Layer())


def bearer(key):
    return {"Authorization": f"Bearer {key}"} if key else {}


@pytest.fixture
def url(tmp_path, monkeypatch):
    monkeypatch.setenv("GASCAP_DB", found := f"sqlite:///{tmp_path}/served.db")
    return found


@pytest.fixture
def keys(url):
    return make_keys(url)


@pytest.fixture
def client(url, keys):
    """In this process, with the platform's key."""
    with TestClient(served(url), headers=bearer(keys["platform"]), follow_redirects=False) as found:
        yield found


@pytest.fixture
def filled(gascap, url, example):
    """An auction, a month and a correction."""
    gascap("auction", "run", example / "auction.json")
    gascap("settle", example, "--month", "2019-04")
    (example / "bookings.csv").write_text((example / "bookings.csv").read_text().replace("12000,", "13000,"))
    gascap("settle", example, "--month", "2019-04")


@pytest.fixture
def invoiced(gascap, filled, example):
    gascap("invoice", "--month", "2019-04", "--parties", example / "parties.csv", "--issued", "2019-05-06")


@pytest.fixture
def owed(gascap):
    """What the ledger holds, by any columns."""
    return lambda *keys: sums(gascap("ledger", "--format", "csv").rows, *keys)


@pytest.fixture
def run_auction(gascap, tmp_path):
    def run(terms, *options, status=0):
        (tmp_path / "auction.json").write_text(json.dumps(terms))
        return gascap("auction", "run", "auction.json", *options, status=status)

    return run


@pytest.fixture
def dearer(tmp_path):
    """NET4GAS's tariff with 4,800 a year at Waidhaus, which is 500 for a month."""
    (tmp_path / "dearer.toml").write_text(shipped("net4gas-2019", "2991.43", "4800"), encoding="utf-8")
    return tmp_path / "dearer.toml"
