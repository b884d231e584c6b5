"""Messages as the files that gascap's other jobs take."""

import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence

from auction.clearing.terms import Auction
from auction.errors import Findings, InputError
from auction.market.names import slug
from auction.pricing.rulebook import Rulebook
from auction.tables import writer
from auction.tables.files import File
from auction.tables.sheets import sheet_called
from settlement.inputs import credit
from settlement.inputs.edigas import bids
from settlement.inputs.edigas.directory import Directory, codes_in, codes_of
from settlement.inputs.edigas.reading import Messages, as_cells, by_table
from settlement.services.access import LedgerAccess
from settlement.services.invoicing.parties import list_parties


def directory_of(access: LedgerAccess, parties: File | None, rulebook: Rulebook) -> Directory:
    """With the ledger's parties, if there is a ledger, and those of the file over them."""
    codes = codes_of((row.party, row.eic) for row in list_parties(access))
    given = codes_in(sheet_called("parties", parties, access.findings)) if parties else {}
    return Directory(codes | given, rulebook, access.findings)


def import_messages(
    access: LedgerAccess, files: Sequence[File], parties: File | None, rulebook: Rulebook
) -> list[File]:
    """A table for each kind of row, a file for each auction, and the credit limits. It writes nothing."""
    if not files:
        raise InputError("no message was found", "Name .xml files, or a folder of them")
    messages, findings = Messages(files, directory_of(access, parties, rulebook)), access.findings
    rows, bidding = messages.rows(), messages.bidding()
    findings.raise_any()
    found = []
    for table, own in by_table(rows).items():
        header, *cells = as_cells(table, own)
        found.append(_table(f"{table}.csv", header, (dict(zip(header, each, strict=True)) for each in cells)))
    if bidding.limits:
        limits = (vars(each) | {"limit": each.amount} for each in bidding.limits)
        found.append(_table("credit.csv", [column.name for column in credit.COLUMNS], limits))
    if bidding.stray:
        found.append(_table("#bids.csv", bids.COLUMNS, (bid.record() for bid in bidding.stray)))
        names = ", ".join(sorted({bid.auction for bid in bidding.stray}))
        findings.warn(f"No offer is given for {names}, so its bids are only listed, in the table #bids.")
    tell_of_cancelled(bidding.cancelled, findings)
    return [*found, *_auction_files(bidding.auctions)]


def tell_of_cancelled(names: Iterable[str], findings: Findings) -> None:
    for name in names:
        findings.warn(
            f"The offer {name} is cancelled. If it was run, use `gascap auction cancel {name} --reason TEXT`."
        )


def as_notes(findings: Findings) -> list[File]:
    """For a door that answers with files alone."""
    said = "".join(f"- {each}\n" for each in (*findings.warnings, *findings.notes))
    return [File("notes.md", said.encode())] if said else []


def _table(name: str, columns: Sequence[str], records: Iterable[Mapping[str, object]]) -> File:
    writer.write(records, columns, "csv", text := io.StringIO())
    return File(name, text.getvalue().encode())


def _auction_files(auctions: Sequence[Auction]) -> Iterator[File]:
    stems = [slug(each.id) for each in auctions]
    for position, (auction, stem) in enumerate(zip(auctions, stems, strict=True), 1):
        name = stem if stems.count(stem) == 1 else f"{stem}-{position}"
        yield File(f"auction-{name}.json", f"{json.dumps(auction.document(), indent=2, ensure_ascii=False)}\n".encode())
