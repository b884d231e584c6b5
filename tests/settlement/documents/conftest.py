import pytest

from tests.support.helpers import czech, write_tables

ADDRESS = {"street": "Example Street 1", "postcode": "100 00", "city": "Praha"}
SELLER = {"party": "net4gas", "name": "Seller", "country": "CZ", "vat_id": "CZ00000001", "prefix": "N", **ADDRESS}
BUYER = {"party": "alpha", "name": "Alpha", "country": "CZ", "vat_id": "CZ00000019", **ADDRESS}


def taxed_at(rate, **cells):
    return BUYER | {"vat": "standard", "vat_rate": str(rate)} | cells


class April:
    """Alpha's April 2019 at Waidhaus, where 1,000 MWh/d cost 311,607.30 CZK."""

    def __init__(self, gascap, folder, root):
        self._gascap, self._folder, self._root = gascap, folder, root

    def settle(self, *capacities, **tables):
        held = [czech(booking=f"west{n or ''}", capacity=capacity) for n, capacity in enumerate(capacities)]
        return self._gascap("settle", self._folder(**{"bookings": held} | tables), "--month", "2019-04")

    def invoice(self, *parties, options=(), status=0):
        given = ("--parties", write_tables(self._root, parties=parties) / "parties.csv") if parties else ()
        return self._gascap("invoice", "--month", "2019-04", *given, *options, "--format", "csv", status=status)

    def new(self, *parties, options=()):
        """The number, net and VAT of each document that it issues."""
        rows = self.invoice(*parties, options=options).rows
        return [(row["number"], row["net"], row["vat"]) for row in rows if row["new"] == "true"]

    def cancel(self, number, *options, status=0):
        reason = ("--reason", "The wrong VAT")
        return self._gascap("invoices", "cancel", number, *reason, *options, "--format", "csv", status=status)

    def text(self, name):
        return (self._root / "invoices" / name).read_text(encoding="utf-8")


@pytest.fixture
def april(gascap, folder, tmp_path):
    return April(gascap, folder, tmp_path)
