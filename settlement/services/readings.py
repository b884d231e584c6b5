"""What each reading is worth: the same months settled again under its alternative."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auction.errors import Findings, InputError
from auction.exact.numbers import decimal
from auction.market.gasdays import Month
from auction.market.readings import READINGS
from auction.pricing.rulebook import Layer
from auction.tariffs.choices import CHOICES, Choice
from auction.tariffs.files import TariffFile
from settlement.charges import engine
from settlement.inputs.load import load
from settlement.model.inputs import Inputs, Watch
from settlement.model.lines import Lines
from settlement.model.sources import Source
from settlement.model.statement import explained
from settlement.services import month_inputs
from settlement.services.access import LedgerAccess

COLUMNS = ("reading", "alternative", "operator", "difference", "currency")

Loader = Callable[[Sequence[Month], Layer, Findings], Inputs]  # the months' inputs, with a layer on top of all others


@dataclass(frozen=True)
class ReadingCost:
    """With an `alternative`, what the operator's total would move by. Without one, the amount that rests on it."""

    reading: str
    alternative: str
    operator: str
    difference: Decimal | None  # None where the input cannot be settled under the alternative
    currency: str
    setting: str = ""  # what chooses the alternative in a tariff file


@dataclass(frozen=True)
class _Stretch:
    """Months that have the same inputs."""

    months: Sequence[Month]
    inputs: Inputs

    def tariffs_of(self, operator: str) -> list[TariffFile]:
        return [file for file in self.inputs.rulebook.tariffs.files.values() if file.content["operator"] == operator]


def costs_in_folder(source: Source, months: Sequence[Month], findings: Findings) -> list[ReadingCost]:
    def inputs(months: Sequence[Month], top: Layer, findings: Findings) -> Inputs:
        return load(Layer.shipped(), [source, Source("", given=top)], findings)

    return _costs(inputs, [months], findings)


def costs_in_ledger(access: LedgerAccess, months: Sequence[Month], given: Layer) -> list[ReadingCost]:
    """Over what stands for the months, as the next run would settle it."""
    with access.reading() as store:
        manifest = month_inputs.plan(store, months, number := store.next_run()).manifest

        def inputs(months: Sequence[Month], top: Layer, findings: Findings) -> Inputs:
            return month_inputs.Stretch(store, manifest, months, number, above=(given, top)).inputs(findings)

        return _costs(inputs, month_inputs.stretches(manifest), access.findings)


def _costs(loader: Loader, months: Sequence[Sequence[Month]], findings: Findings) -> list[ReadingCost]:
    stretches, found = [_Stretch(each, loader(each, Layer(), findings)) for each in months], []
    lines = Lines.stacked(
        [engine.lines_due(each.inputs.watching(Watch()), each.months, findings) for each in stretches]
    )
    for operator, own in lines.split(lines.operator):
        resting, currency = _amounts_by_reading(own), own.currency.item(0)
        for choice, value in _choices([file for each in stretches for file in each.tariffs_of(operator)]):
            other = choice.other_than(value)
            reading, alternative, moved = choice.readings[value], choice.readings[other], None
            try:
                total = sum((_total_with(loader, each, operator, choice, value) for each in stretches), Fraction(0))
                moved = decimal(total - own.amount.total(), 2)
            except InputError as error:
                findings.warn(f"The input cannot be settled under {alternative}: {error.faults[0]}")
            if resting.pop(reading, None) is not None or moved != 0:
                found.append(ReadingCost(reading, alternative, operator, moved, currency, choice.setting(other)))
        found += [ReadingCost(name, "", operator, decimal(amount, 2), currency) for name, amount in resting.items()]
    return sorted(found, key=lambda cost: (not cost.alternative, cost.operator, cost.reading))


def _amounts_by_reading(lines: Lines) -> dict[str, Fraction]:
    names, amounts = {text: name for name, text in READINGS.items()}, defaultdict[str, Fraction](Fraction)
    for each in explained(lines):
        for text in {step.reading for step in each.steps if step.reading}:
            amounts[names[text]] += Fraction(each.line.amount)
    return amounts


def _choices(files: Sequence[TariffFile]) -> list[tuple[Choice, str]]:
    """Each choice, with each value that one of the files has for it."""
    return [(choice, value) for choice in CHOICES for value in choice.readings if value in map(choice.made_in, files)]


def _total_with(loader: Loader, stretch: _Stretch, operator: str, choice: Choice, value: str) -> Fraction:
    """The operator's total where each of its decisions that has `value` takes the other."""
    having = [file for file in stretch.tariffs_of(operator) if choice.made_in(file) == value]
    changed, findings = Layer(tuple(choice.written_into(file, choice.other_than(value)) for file in having)), Findings()
    lines = engine.lines_due(loader(stretch.months, changed, findings), stretch.months, findings)
    return lines.amount[lines.operator.among(operator)].total()
