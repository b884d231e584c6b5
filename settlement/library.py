"""Settlement for a Python program. `settlement` exports these."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from auction.clearing.terms import auction_of
from auction.errors import Findings
from auction.market.gasdays import parse_months
from auction.pricing.rulebook import Layer, Places
from auction.tables.files import PathLike, Style
from settlement.charges import engine
from settlement.errors import LedgerError
from settlement.inputs.sources import DEFAULT_SOURCE, Source, from_frames, read_folder
from settlement.ledger import entries
from settlement.ledger.database import Database
from settlement.ledger.store import RUN_COLUMNS, local_user, reading, summary, writing
from settlement.model.statement import Explanation, Statement, frame
from settlement.services import auctions, explaining, readings, replay
from settlement.services import settling as posting
from settlement.services.replay import Verdict

__all__ = [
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


def _source(
    tables: Tables, tariffs: Places, indices: Places, style: Mapping[str, str], name: str = DEFAULT_SOURCE
) -> Source:
    given = Layer.given(tariffs, indices, Style(**style))
    return (
        from_frames(tables, given, name)
        if isinstance(tables, Mapping)
        else read_folder(tables, given, Style(**style), name)
    )


def settle(tables: Tables, month: str, *, tariffs: Places = (), indices: Places = (), **style: str) -> Statement:
    """The lines due for `2019-01` or `2019-01..2019-12`, with no database.

    `style` takes `decimal`, `dates` and `encoding`, for files that leave them ambiguous.
    """
    findings = Findings()
    return Statement(
        engine.due(_source(tables, tariffs, indices, style), parse_months(month), findings), findings.warnings
    )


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
    return engine.explain_lines(
        _source(tables, tariffs, indices, style), parse_months(month), booking, shipper, charge, Findings()
    )


def reading_costs(
    tables: Tables, month: str, *, tariffs: Places = (), indices: Places = (), **style: str
) -> pd.DataFrame:
    """Each reading that the lines rely on, as `gascap readings` lists them."""
    return _costs(readings.of_folder(_source(tables, tariffs, indices, style), parse_months(month), Findings()))


def _costs(found: list[readings.ReadingCost]) -> pd.DataFrame:
    return pd.DataFrame(map(vars, found), columns=list(readings.COLUMNS))


@dataclass(frozen=True)
class Posting:
    run: int | None  # None in a preview
    statement: Statement
    posted: Statement  # the differences from what stood


class Ledger:
    """A ledger at a database URL: by default GASCAP_DB, else sqlite:///gascap.db."""

    def __init__(self, url: str | None = None) -> None:
        self._database = Database(url)

    def settle(
        self,
        tables: Tables,
        month: str,
        *,
        source: str = DEFAULT_SOURCE,
        preview: bool = False,
        tariffs: Places = (),
        indices: Places = (),
        **style: str,
    ) -> Posting:
        """Make the tables the months' input under that source name, and post what changed."""
        read, months, findings = _source(tables, tariffs, indices, style, source), parse_months(month), Findings()
        with (reading if preview else writing)(self._database) as book:
            done = posting.settle(book, months, read, Layer(), None if preview else local_user(), findings)
        return Posting(done.run and done.run.id, Statement(done.due, findings.warnings), Statement(done.changes, ()))

    def run_auction(
        self, auction: PathLike | Mapping[str, Any], *, tariffs: Places = (), indices: Places = ()
    ) -> dict[str, Any]:
        """Record what is new in an auction file. The answer is that of `auction run --format json`."""
        terms, given = auction_of(auction), Layer.given(tariffs, indices)
        with writing(self._database) as book:
            auctions.advance(book, terms, given, local_user())
            return auctions.state(book, terms.id)

    def entries(self, *, month: str | None = None, shipper: str | None = None, run: int | None = None) -> pd.DataFrame:
        with reading(self._database) as book:
            return frame(book.entries(month=month, shipper=shipper, run=run), entries.SHOWN)

    def runs(self) -> pd.DataFrame:
        with reading(self._database) as book:
            return pd.DataFrame(map(summary, book.runs()), columns=list(RUN_COLUMNS))

    def explain(self, entry: int) -> Explanation:
        with reading(self._database) as book:
            return explaining.explain(book, explaining.entry(book, entry))[0]

    def reading_costs(self, month: str) -> pd.DataFrame:
        with reading(self._database) as book:
            return _costs(posting.reading_costs(book, parse_months(month), Layer(), Findings()))

    def replay(self, run: int | None = None, *, expect: str | None = None) -> Verdict:
        with reading(self._database) as book:
            return replay.replay(book, run, expect)

    def close(self) -> None:
        self._database.close()
