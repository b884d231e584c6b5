"""Settlement for a Python program. `settlement` exports these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import pandas as pd

from auction.clearing.terms import auction_of
from auction.errors import Findings
from auction.exact.derivation import Step
from auction.exact.numbers import exact
from auction.market.gasdays import parse_months
from auction.pricing.rulebook import Layer, Places
from auction.tables.files import PathLike, Style
from settlement.errors import LedgerError
from settlement.inputs.sources import from_frames, read_folder
from settlement.model.doubts import Doubt, Doubted
from settlement.model.inputs import Watch
from settlement.model.lines import COLUMNS, ENTRY_COLUMNS, Amounts
from settlement.model.sources import DEFAULT_SOURCE, Source
from settlement.model.statement import frame, totals
from settlement.services import (
    auction_states,
    auctions,
    cancelling,
    credit,
    dry_runs,
    explaining,
    listings,
    months,
    readings,
    replay,
    settling,
    standing_data,
    undoing,
)
from settlement.services.access import LedgerAccess
from settlement.services.cancelling import Reversal
from settlement.services.replay import Verdict

__all__ = [
    "Doubt",
    "Doubted",
    "Explanation",
    "Ledger",
    "LedgerError",
    "Posting",
    "Statement",
    "Verdict",
    "explain",
    "reading_costs",
    "settle",
]

Tables = PathLike | Mapping[str, pd.DataFrame]  # a folder, a workbook, or DataFrames by table name


class Statement:
    """The lines that are due for some months."""

    def __init__(self, rows: Amounts, warnings: Sequence[str]) -> None:
        self._rows = rows
        self.warnings = tuple(warnings)

    def __len__(self) -> int:
        return len(self._rows)

    @cached_property
    def lines(self) -> pd.DataFrame:
        """With Decimal quantities and amounts."""
        return frame(self._rows, COLUMNS)

    @property
    def totals(self) -> dict[str, Decimal]:
        """By currency."""
        return totals(self._rows)


@dataclass(frozen=True)
class Explanation:
    """A statement line and the steps that arrive at its amount."""

    line: dict[str, Any]
    steps: tuple[Step, ...]

    @property
    def amount(self) -> Decimal:
        return Decimal(self.line["amount"])


@dataclass(frozen=True)
class Posting:
    run: int | None  # None in a preview
    statement: Statement
    posted: Statement  # the differences from what stood
    doubts: tuple[Doubt, ...] = ()


def _source(
    tables: Tables,
    tariffs: Places,
    indices: Places,
    style: Mapping[str, str],
    name: str = DEFAULT_SOURCE,
    adds: bool = False,
) -> Source:
    given = Layer.given(tariffs, indices, Style(**style))
    if isinstance(tables, Mapping):
        return from_frames(tables, given, name, adds=adds)
    return read_folder(tables, given, Style(**style), name, adds=adds)


def _frame(results: Sequence[object], columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(map(vars, results), columns=list(columns))


def settle(tables: Tables, month: str, *, tariffs: Places = (), indices: Places = (), **style: str) -> Statement:
    """The lines due for `2019-01` or `2019-01..2019-12`, with no database.

    `style` takes `decimal`, `dates` and `encoding`, for files that leave them ambiguous.
    """
    source, findings = _source(tables, tariffs, indices, style), Findings()
    return Statement(dry_runs.dry_run(source, parse_months(month), findings), findings.warnings)


def explain(
    tables: Tables,
    month: str,
    *,
    booking: str | None = None,
    shipper: str | None = None,
    charge: str | None = None,
    tariffs: Places = (),
    indices: Places = (),
    **style: str,
) -> list[Explanation]:
    """The derivation of each line that matches."""
    source = _source(tables, tariffs, indices, style)
    found = dry_runs.explain_folder(source, parse_months(month), Watch(shipper, booking), charge, Findings())
    return [Explanation(each.record(), each.steps) for each in found]


def reading_costs(
    tables: Tables, month: str, *, tariffs: Places = (), indices: Places = (), **style: str
) -> pd.DataFrame:
    """Each reading that the lines rely on, as `gascap readings` lists them."""
    source = _source(tables, tariffs, indices, style)
    return _frame(readings.costs_in_folder(source, parse_months(month), Findings()), readings.COLUMNS)


def _posting(done: Reversal, access: LedgerAccess) -> Posting:
    posted = Statement(done.changes, access.findings.warnings)
    return Posting(done.run, posted, posted, tuple(done.doubts))


class Ledger:
    """A ledger at a database URL: by default GASCAP_DB, else sqlite:///gascap.db.

    A write goes ahead in spite of its doubts, unless it is `strict`: then it raises `Doubted`, and writes nothing.
    """

    def __init__(self, url: str | None = None) -> None:
        self._access = LedgerAccess.at(url)

    def settle(
        self,
        tables: Tables | None,
        month: str,
        *,
        source: str = DEFAULT_SOURCE,
        preview: bool = False,
        tariffs: Places = (),
        indices: Places = (),
        add: bool = False,
        strict: bool = False,
        **style: str,
    ) -> Posting:
        """Make the tables the months' input under that source name, or `add` them to it, and post what changed.

        With None for the tables, it settles what stands.
        """
        read = None if tables is None else _source(tables, tariffs, indices, style, source, add)
        brought = settling.Brought(read, read.given if read else Layer.given(tariffs, indices, Style(**style)))
        access = self._access.anew(strict=strict)
        done = (settling.preview if preview else settling.settle)(access, parse_months(month), brought)
        return Posting(
            done.run, Statement(done.due, access.findings.warnings), Statement(done.changes, ()), tuple(done.doubts)
        )

    def run_auction(
        self,
        auction: PathLike | Mapping[str, object],
        *,
        tariffs: Places = (),
        indices: Places = (),
        strict: bool = False,
    ) -> dict[str, Any]:
        """Record what is new in an auction file. The answer is that of `auction run --format json`."""
        terms, given = auction_of(auction), Layer.given(tariffs, indices)
        return auctions.run_auction(self._access.anew(strict=strict), terms, given).state.model_dump()

    def cancel_auction(self, auction: str, reason: str, *, preview: bool = False, strict: bool = False) -> Posting:
        access = self._access.anew(strict=strict)
        return _posting(cancelling.cancel_auction(access, auction, reason, preview=preview), access)

    def undo(self, run: int, reason: str = "", *, preview: bool = False, strict: bool = False) -> Posting:
        access = self._access.anew(strict=strict)
        return _posting(undoing.undo(access, run, reason, preview=preview), access)

    def add_tariffs(self, paths: Places, reason: str = "", *, strict: bool = False) -> int | None:
        """This and the next five give their run, or None where there was nothing to record."""
        return standing_data.add_tariffs(self._access.anew(strict=strict), Layer.given(paths), reason).run

    def remove_tariff(self, tariff: str, reason: str = "", *, strict: bool = False) -> int | None:
        return standing_data.remove_tariff(self._access.anew(strict=strict), tariff, reason).run

    def add_indices(self, paths: Places, reason: str = "", *, strict: bool = False, **style: str) -> int | None:
        layer = Layer.given((), paths, Style(**style))
        return standing_data.add_indices(self._access.anew(strict=strict), layer, reason).run

    def set_credit(
        self, shipper: str, limit: Decimal | int | str | None, currency: str, reason: str = "", *, strict: bool = False
    ) -> int | None:
        amount = None if limit is None else exact(limit)
        return credit.set_limit(self._access.anew(strict=strict), shipper, amount, currency, reason)

    def close_month(self, month: str, reason: str = "", *, strict: bool = False) -> int | None:
        return months.close_months(self._access.anew(strict=strict), parse_months(month), reason)

    def reopen_month(self, month: str, reason: str) -> int | None:
        return months.reopen_months(self._access.anew(), parse_months(month), reason)

    def entries(self, *, month: str | None = None, shipper: str | None = None, run: int | None = None) -> pd.DataFrame:
        return frame(listings.list_entries(self._access, month=month, shipper=shipper, run=run), ENTRY_COLUMNS)

    def runs(self) -> pd.DataFrame:
        return _frame(listings.list_runs(self._access), listings.RUN_COLUMNS)

    def months(self) -> pd.DataFrame:
        return _frame(months.list_months(self._access), list(months.MonthState.__annotations__))

    def auctions(self) -> pd.DataFrame:
        columns = ("id", "status", "held", "product", "start", "offered", "unit", "premium")
        return _frame(auction_states.list_auctions(self._access), columns)

    def credit(self) -> pd.DataFrame:
        return _frame(credit.list_limits(self._access), list(credit.Credit.__annotations__))

    def explain(self, entry: int) -> Explanation:
        found = explaining.explain_entry(self._access.anew(), entry)
        return Explanation(found.record(), found.steps)

    def reading_costs(self, month: str) -> pd.DataFrame:
        return _frame(readings.costs_in_ledger(self._access.anew(), parse_months(month), Layer()), readings.COLUMNS)

    def replay(self, run: int | None = None, *, expect: str | None = None) -> Verdict:
        return replay.replay(self._access, run, expect)

    def close(self) -> None:
        self._access.close()
