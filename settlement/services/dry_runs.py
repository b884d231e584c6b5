"""One folder on its own, with no ledger: its lines, and their derivations."""

from collections.abc import Sequence

from auction.errors import Findings, InputError
from auction.market.gasdays import Month, span_of
from auction.market.names import own_name
from auction.pricing.rulebook import Layer
from settlement.charges import engine
from settlement.inputs.load import load
from settlement.model.inputs import Watch
from settlement.model.lines import CHARGES, Lines
from settlement.model.sources import Source
from settlement.model.statement import ExplainedLine, explained


def dry_run(source: Source, months: Sequence[Month], findings: Findings, watch: Watch | None = None) -> Lines:
    return engine.lines_due(load(Layer.shipped(), [source], findings).watching(watch), months, findings)


def explain_folder(
    source: Source, months: Sequence[Month], watch: Watch, charge: str | None, findings: Findings
) -> list[ExplainedLine]:
    watch = Watch(watch.shipper and own_name(watch.shipper), watch.booking and own_name(watch.booking))
    wanted = {"booking": watch.booking, "shipper": watch.shipper, "charge": charge and CHARGES(charge)}
    lines = dry_run(source, months, findings, watch)
    for column, name in wanted.items():
        if name is not None and not (lines := lines[getattr(lines, column).among(name)]):
            problem = f"no such line in {span_of(months)}"
            raise InputError(problem, "`gascap settle --dry-run` lists them", column=column, value=name)
    return explained(lines)
