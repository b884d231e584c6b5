"""Any messages together: as tables for a settlement, and as auctions and credit limits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from auction.clearing.terms import Auction
from auction.tables.files import File, Style
from auction.tables.sheets import Sheet
from settlement.inputs.columns import COLUMNS
from settlement.inputs.edigas import bids, curtailments, limits, offers, results, situations, transfers
from settlement.inputs.edigas.directory import Directory
from settlement.inputs.edigas.messages import Message, latest_versions
from settlement.inputs.edigas.rows import Row
from settlement.model.credit import Limit

_TABLES = {
    "AUCRES": results.rows_of,
    "MARSIT": situations.rows_of,
    "CAPCUR": curtailments.rows_of,
    "TRAADV": transfers.rows_of,
}
Recorded = Callable[[str], offers.Offered | None]  # an auction that a ledger holds, by its id


@dataclass(frozen=True)
class Bidding:
    auctions: list[Auction]
    cancelled: list[str]
    stray: list[bids.Bid]  # whose auction has no offer
    limits: list[Limit]


class Messages:
    """Their faults go to the directory's findings."""

    def __init__(self, files: Iterable[File], directory: Directory) -> None:
        self._directory, self._latest = directory, latest_versions(files, directory.findings)

    def _of(self, kind: str) -> list[Message]:
        return [each for each in self._latest if each.kind == kind]

    def files(self, *, for_settlement: bool) -> list[str]:
        return sorted(each.file for each in self._latest if (each.kind in _TABLES) == for_settlement)

    def rows(self) -> list[Row]:
        return [row for kind, read in _TABLES.items() for row in read(self._of(kind), self._directory)]

    def bidding(self, recorded: Recorded = lambda name: None) -> Bidding:
        directory, auctions, stray = self._directory, [], []
        offered, by_auction = offers.offers_of(self._of("OFFCAP"), directory), dict[str, list[bids.Bid]]()
        for bid in bids.bids_of(self._of("AUCBID"), directory):
            by_auction.setdefault(bid.auction, []).append(bid)
        for name in offered | by_auction:
            with directory.findings.gathering():
                if offer := offered[name] if name in offered else recorded(name):
                    auctions.append(bids.with_bids(offer, by_auction.get(name, []), directory.findings))
                elif name not in offered:
                    stray += by_auction[name]
        cancelled = [name for name, offer in offered.items() if not offer]
        return Bidding(auctions, cancelled, stray, limits.limits_of(self._of("CRELIM"), directory))


def by_table(rows: Iterable[Row]) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    for row in rows:
        found.setdefault(row.table, []).append(row)
    return found


def as_cells(table: str, rows: Sequence[Row]) -> list[list[str]]:
    """Under a header of the columns that any of them fills."""
    texts = [row.texts() for row in rows]
    header = [column.name for column in COLUMNS[table] if any(column.name in each for each in texts)]
    return [header, *([each.get(name, "") for name in header] for each in texts)]


def as_sheet(table: str, rows: Sequence[Row], name: str, *, replacing: bool) -> Sheet:
    places = [row.element.place for row in rows]
    return Sheet(name, Style(decimal="point"), cells=as_cells(table, rows), replacing=replacing, row_names=places)
