"""The filters of a list, in the spelling that the ledger stores."""

from contextlib import suppress
from dataclasses import dataclass, replace

from auction.errors import Findings, InputError
from auction.market.gasdays import parse_months
from auction.market.names import own_name
from auction.market.products import DIRECTIONS
from auction.pricing.quotes import argument
from auction.pricing.rulebook import Layer
from settlement.ledger.store import LARGEST_ID, Store
from settlement.model.lines import CHARGES, Entries
from settlement.services import live_rules


@dataclass(frozen=True, kw_only=True)
class Selection:
    """As the user typed it. `month` may be a range."""

    month: str | None = None
    operator: str | None = None
    shipper: str | None = None
    charge: str | None = None
    booking: str | None = None
    point: str | None = None
    site: str | None = None
    direction: str | None = None
    currency: str | None = None

    def months(self) -> list[str] | None:
        return None if self.month is None else list(map(str, argument("month", parse_months, self.month)))

    def names(self, store: Store) -> dict[str, str]:
        """Every filter but the month. An operator and a point may have any of their spellings."""
        given = {column: name for column, name in vars(replace(self, month=None)).items() if name is not None}
        spell = {"charge": CHARGES.__call__, "direction": DIRECTIONS.__call__, "currency": _currency}
        names = {column: argument(column, spell.get(column, own_name), name) for column, name in given.items()}
        if names.keys() & {"operator", "point"}:
            with suppress(InputError):  # a name that no tariff knows today may still be in the ledger
                tariffs = live_rules.rulebook_in(store, store.next_run(), Layer(), Findings()).tariffs
                if operator := tariffs.operators.get(names.get("operator", "")):
                    names["operator"] = operator
                operators = map(tariffs.operator, [operator] if operator else tariffs.operators.names)
                if point := next(filter(None, (each.points.get(names.get("point", "")) for each in operators)), None):
                    names["point"] = point
        return names

    def entries(self, store: Store, run: int | None = None, after: int = 0, limit: int | None = None) -> Entries:
        runs = None if run is None else range(store.run(run).id, run + 1)
        ids = range(after + 1, LARGEST_ID) if after else None
        return store.entries(runs=runs, ids=ids, limit=limit, month=self.months(), **self.names(store))


def _currency(text: str) -> str:
    return own_name(text).upper()
