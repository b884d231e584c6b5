"""The messages that lie in a month's sources."""

from collections.abc import Iterator, Sequence

from auction.errors import Findings
from auction.market.names import fold
from auction.pricing.rulebook import Rulebook
from auction.tables.sheets import Sheet, open_sheets, sheet_called
from settlement.inputs.edigas.directory import Directory, codes_in
from settlement.inputs.edigas.messages import is_message
from settlement.inputs.edigas.reading import Messages, as_sheet, by_table
from settlement.inputs.sources import LEDGERS_PARTIES, is_parties, is_workbook, prefix_of
from settlement.model.sources import Source


def message_sheets(sources: Sequence[Source], rulebook: Rulebook, findings: Findings) -> list[dict[str, Sheet]]:
    """For each source, the rows of its messages that no other message replaces, by table."""
    files = [[file for file in source.tables if is_message(file)] for source in sources]
    if not any(files):
        return [{} for _ in sources]
    codes: dict[str, str] = {}
    with findings.gathering():
        for sheet in sorted(_parties(sources), key=lambda each: each.name != LEDGERS_PARTIES):
            codes |= codes_in(sheet)
    owners = {file.name: position for position, own in enumerate(files) for file in own}
    messages = Messages((file for own in files for file in own), Directory(codes, rulebook, findings))
    if others := messages.files(for_settlement=False):
        remedy = "`gascap edigas receive` records offers, bids and credit limits."
        findings.warn(f"No settlement reads {', '.join(others[:5])}{' and others' * (len(others) > 5)}. {remedy}")
    rows = messages.rows()
    return [
        {
            table: as_sheet(table, own, f"{prefix_of(source.name, source.adds)}messages", replacing=source.adds)
            for table, own in by_table(row for row in rows if owners[row.element.file] == position).items()
        }
        for position, source in enumerate(sources)
    ]


def _parties(sources: Sequence[Source]) -> Iterator[Sheet]:
    for file in (file for source in sources for file in source.tables):
        if is_parties(file.name):
            yield sheet_called("parties", file, Findings())
        elif is_workbook(file.name):
            yield from (sheet for sheet in open_sheets(file, Findings()) if fold(sheet.title) == "parties")
