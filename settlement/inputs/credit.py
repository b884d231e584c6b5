"""A table of credit limits."""

from auction.errors import Findings
from auction.exact.column import Exact, Mask
from auction.exact.input_rows import InputRows
from auction.exact.labels import Names
from auction.tables.columns import Number, Text
from auction.tables.draft import Draft
from auction.tables.files import File
from auction.tables.reader import read_table
from auction.tables.sheets import sheet_called
from settlement.model.credit import Limit

COLUMNS = (Text("shipper"), Text("currency"), Number("limit", optional=True))


class _Limits(InputRows):
    shipper: Names
    currency: Names
    limit: Exact
    has_limit: Mask


def read_limits(file: File, findings: Findings) -> list[Limit]:
    """A blank limit lifts the shipper's."""
    table = Draft.stacked(_Limits, [read_table(sheet_called("credit", file, findings), COLUMNS, findings)], findings)
    if rows := table.rows:
        table.refuse_repeats(["shipper", "currency"], ["limit"], "shipper and currency")
    findings.raise_any()
    return [
        Limit(rows.shipper.item(row), rows.currency.item(row), rows.limit.item(row) if rows.has_limit[row] else None)
        for row in range(len(rows))
    ]
