"""Settling: every charge of every operator, month by month. No database and no clock."""

from collections.abc import Iterator, Sequence

from auction import progress
from auction.errors import Findings
from auction.exact.derivation import Recorder
from auction.exact.labels import Labels
from auction.indices.series import Indices
from auction.market.gasdays import Month
from auction.pricing.method import note_gaps
from auction.tables.bulk import in_parallel
from auction.tariffs.catalogue import Operator
from auction.tariffs.marks import PUBLISHED, Mark, caution, weakest
from settlement.charges.billing import Billing
from settlement.charges.methods import charges_of
from settlement.charges.regimes import by_regime
from settlement.charges.terms import Contracted, with_terms
from settlement.charges.transfers import shared
from settlement.model.inputs import Inputs, Tables
from settlement.model.lines import Lines, in_order

_WORTH_THREADS = 50_000  # bookings


def lines_due(inputs: Inputs, months: Sequence[Month], findings: Findings) -> Lines:
    """The months' lines, in order. The sound rows are settled even beside faulty ones, to find what they lack too."""

    def of_operator(name: str) -> tuple[list[Lines], Findings]:
        tables, operator, own = by_operator[name], inputs.rulebook.tariffs.operator(name), Findings()
        bookings, indices = with_terms(tables.bookings, operator), inputs.rulebook.indices
        return [each for month in months for each in month_lines(month, operator, tables, bookings, indices, own)], own

    by_operator, parts = inputs.tables.by_operator(), list[Lines]()
    each = in_parallel if len(inputs.tables.bookings) > _WORTH_THREADS else map
    for lines, own in each(of_operator, list(by_operator)):
        parts += lines
        findings.take(own)
    findings.raise_any()
    progress.report("Ordering the lines")
    return in_order(Lines.stacked(parts))


def month_lines(
    month: Month, operator: Operator, tables: Tables, bookings: Contracted, indices: Indices, findings: Findings
) -> Iterator[Lines]:
    progress.report(f"Settling {operator} for {month}")
    with findings.gathering():
        for regime, own, held in by_regime(month, operator, tables, bookings, findings.warn):
            billing = Billing(month, regime, own, held, indices, charges_of(regime), findings.warn, built={})
            yield from _charged(billing, findings)


def _charged(billing: Billing, findings: Findings) -> Iterator[Lines]:
    month, operator = billing.month, billing.operator
    decision = operator.nearest(month.last)
    for charge in billing.charges.lines:
        with findings.gathering():
            if lines := charge(billing):
                lines.month = Labels.constant(str(month), len(lines))
                lines.operator = Labels.constant(operator.name, len(lines))
                lines.currency = Labels.constant(operator.currency, len(lines))
                lines = shared(billing, lines)
                note_gaps(decision.gaps(month.last, lines.charge.item(0), None), gaps := Recorder())
                lines.preface(gaps.steps)
                _mark(lines, decision.mark_of(lines.charge.item(0)), findings)
                yield lines


def _mark(lines: Lines, of_the_charge: Mark, findings: Findings) -> None:
    lines.basis = lines.basis.map(lambda basis: weakest(basis, of_the_charge))
    for basis in lines.basis.values:
        if basis != PUBLISHED:
            subject = f"Some of {lines.operator.item(0)}'s {lines.charge.item(0)} for {lines.month.item(0)}"
            findings.warn(caution(subject, basis))
