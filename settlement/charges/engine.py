"""Settling: every charge of every operator, month by month. No database and no clock."""

from collections.abc import Iterator, Sequence

from auction import progress
from auction.errors import Findings
from auction.exact.derivation import Recorder
from auction.exact.labels import Labels
from auction.indices.series import Indices
from auction.market.gasdays import Month
from auction.pricing.method import note_gaps
from auction.tariffs.catalogue import Operator
from settlement.charges.billing import Billing
from settlement.charges.methods import charges_of
from settlement.charges.terms import Contracted, with_terms
from settlement.model.inputs import Inputs, Tables
from settlement.model.lines import Lines, in_order


def lines_due(inputs: Inputs, months: Sequence[Month], findings: Findings) -> Lines:
    """The months' lines, in order. The sound rows are settled even beside faulty ones, to find what they lack too."""
    parts: list[Lines] = []
    for name, tables in inputs.tables.by_operator().items():
        operator = inputs.rulebook.tariffs.operator(name)
        bookings = with_terms(tables.bookings, operator)
        for month in months:
            parts += month_lines(month, operator, tables, bookings, inputs.rulebook.indices, findings)
    findings.raise_any()
    progress.report("Ordering the lines")
    return in_order(Lines.stacked(parts))


def month_lines(
    month: Month, operator: Operator, tables: Tables, bookings: Contracted, indices: Indices, findings: Findings
) -> Iterator[Lines]:
    billing = Billing(month, operator, tables, bookings, indices, charges_of(operator), findings.warn, built={})
    progress.report(f"Settling {operator} for {month}")
    for charge in billing.charges.lines:
        with findings.gathering():
            if lines := charge(billing):
                lines.month = Labels.constant(str(month), len(lines))
                lines.operator = Labels.constant(operator.name, len(lines))
                lines.currency = Labels.constant(operator.currency, len(lines))
                note_gaps(operator.nearest(month.last).gaps(month.last, lines.charge.item(0), None), gaps := Recorder())
                lines.preface(gaps.steps)
                yield lines
