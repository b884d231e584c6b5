"""Made-up rows in the columns of ENTSOG's tariffs."""

from datetime import date

import pytest

from tests.support.helpers import as_csv

_BASES = {"Yearly": "y", "Quarterly": "q", "Monthly": "m", "Daily": "d", "WithinDay": "h"}


def tariff(product, first, end, price, unit=None, **cells):
    """At eustream's Lanžhot entry. `end` is the first day after it."""
    period = {"productPeriodFrom": first, "productPeriodTo": end}
    return {
        "operator": "Eustream",
        "operatorKey": "SK-TSO-0001",
        "operatorCurrency": "EUR",
        "pointKey": "ITP-00051",
        "pointLabel": "Lanžhot",
        "directionKey": "entry",
        "tariffCapacityType": "Firm",
        "productType": product,
        **{name: f"{date.fromisoformat(day)}T06:00:00+01:00" for name, day in period.items()},
        "applicableTariffPerLocalCurrencyKWhHValue": price,
        "applicableTariffPerLocalCurrencyKWhHUnit": unit or f"EUR/(kWh/h)/{_BASES[product]}",
    } | cells


@pytest.fixture
def imported(gascap, tmp_path):
    def run(*rows, status=0):
        (tmp_path / "download.csv").write_text(as_csv(rows), encoding="utf-8")
        return gascap("import", "entsog-tariffs", "download.csv", "--format", "csv", status=status)

    return run
