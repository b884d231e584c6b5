"""Settling: every charge of every operator, month by month. No database and no clock."""

from collections.abc import Iterator, Sequence

from auction import progress
from auction.errors import Findings, InputError
from auction.exact.derivation import Recorder
from auction.exact.labels import Labels
from auction.exact.rows import Rows
from auction.market.gasdays import Month, span_of
from auction.market.names import Vocabulary, own_name
from auction.pricing.method import note_gaps
from auction.pricing.rulebook import Layer
from settlement.charges.billing import Case
from settlement.charges.methods import charges_of
from settlement.charges.registry import CHARGE_NAMES
from settlement.charges.terms import with_terms
from settlement.inputs.load import Inputs, load
from settlement.inputs.sources import Source
from settlement.model.statement import Explanation, explanations, in_order

Watch = tuple[str | None, str | None] | None  # the shipper and the booking to explain; None for either means all

CHARGES = Vocabulary("charge", dict.fromkeys(CHARGE_NAMES, ()))


def by_operator(inputs: Inputs) -> dict[str, dict[str, Rows]]:
    """Each operator's tables. Sites name no operator, and serve them all."""
    shared = {name: rows for name, rows in inputs.tables.items() if not hasattr(rows, "operator")}
    found: dict[str, dict[str, Rows]] = {}
    for name, rows in inputs.tables.items():
        for operator, part in () if name in shared else rows.split("operator"):
            own = with_terms(part, inputs.rulebook.tariffs.operator(operator)) if name == "bookings" else part
            found.setdefault(operator, dict(shared))[name] = own
    return found


def month_lines(inputs: Inputs, name: str, tables: dict[str, Rows], month: Month, findings: Findings) -> Iterator[Rows]:
    operator = inputs.rulebook.tariffs.operator(name)
    charges = charges_of(operator)
    case = Case(month, operator, tables, inputs.rulebook.indices, findings, charges.priced)
    progress.report(f"Settling {operator} for {month}")
    for charge in charges.lines:
        with findings.gathering():
            for lines in charge(case):
                for column, value in {
                    "month": str(month),
                    "operator": name,
                    "currency": operator.currency,
                }.items():
                    setattr(lines, column, Labels.constant(value, len(lines)))
                if lines and lines.steps is not None:
                    gaps = operator.nearest(month.last).gaps(month.last, lines.item("charge", 0), None)
                    note_gaps(gaps, recorder := Recorder())
                    lines.preface(recorder.steps)
                yield lines


def due(source: Source, months: Sequence[Month], findings: Findings, watch: Watch = None) -> Rows:
    """One folder's lines, with no ledger."""
    inputs = load(Layer.shipped(), [source], findings)
    return settled(inputs.watching(*watch) if watch else inputs, months, findings)


def settled(inputs: Inputs, months: Sequence[Month], findings: Findings) -> Rows:
    """The months' lines, in order. The sound rows are settled even beside faulty ones, to find what they lack too."""
    parts = [
        lines
        for name, tables in by_operator(inputs).items()
        for month in months
        for lines in month_lines(inputs, name, tables, month, findings)
    ]
    findings.raise_any()
    progress.report("Ordering the lines")
    return in_order(parts, "product")


def explain_lines(
    source: Source,
    months: Sequence[Month],
    booking: str | None,
    shipper: str | None,
    charge: str | None,
    findings: Findings,
) -> list[Explanation]:
    booking, shipper, charge = (
        booking and own_name(booking),
        shipper and own_name(shipper),
        charge and CHARGES(charge),
    )
    lines = due(source, months, findings, (shipper, booking))
    for column, wanted in {"booking": booking, "shipper": shipper, "charge": charge}.items():
        if wanted is not None and not (lines := lines[getattr(lines, column).among(wanted)]):
            raise InputError(
                f"no such line in {span_of(months)}",
                "`gascap settle --dry-run` lists them",
                column=column,
                value=wanted,
            )
    return explanations(lines)
