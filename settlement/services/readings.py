"""What each reading is worth: the same months settled again under its alternative."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from auction.errors import Findings, InputError
from auction.exact.numbers import decimal
from auction.exact.rows import Rows
from auction.market.gasdays import Month
from auction.market.readings import READINGS
from auction.pricing.rulebook import Layer
from auction.tariffs.catalogue import Operator
from auction.tariffs.choices import CHOICES, Choice
from settlement.charges import engine
from settlement.inputs.load import Inputs
from settlement.inputs.load import load as load_sources
from settlement.inputs.sources import Source
from settlement.model.statement import explanations, in_order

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


def costs(load: Loader, stretches: Sequence[Sequence[Month]], findings: Findings) -> list[ReadingCost]:
    """`stretches` are the months, in runs that have the same inputs."""
    inputs = [load(months, Layer(), findings) for months in stretches]
    settled = zip(inputs, stretches, strict=True)
    lines = in_order(
        [engine.settled(each.watching(None, None), months, findings) for each, months in settled], "product"
    )
    found = []
    for name, own in lines.split("operator"):
        operator = next(each for each in inputs if each.rulebook.tariffs.operators.get(name)).rulebook.tariffs.operator(
            name
        )
        resting = _amounts_by_reading(own)
        for choice, value in _choices(operator, inputs):
            reading, other = choice.readings[value], choice.other_than(value)
            alternative = choice.readings[other]
            try:
                moved = _total_with(load, stretches, inputs, name, choice, value) - own.amount.total()
            except InputError as error:
                findings.warn(f"The input cannot be settled under {alternative}: {error.faults[0]}")
                moved = None
            if resting.pop(reading, None) is not None or moved != 0:
                difference = None if moved is None else decimal(moved, 2)
                found.append(
                    ReadingCost(reading, alternative, name, difference, operator.currency, choice.setting(other))
                )
        found += [
            ReadingCost(each, "", name, decimal(amount, 2), operator.currency) for each, amount in resting.items()
        ]
    return sorted(found, key=lambda cost: (not cost.alternative, cost.operator, cost.reading))


def _amounts_by_reading(lines: Rows) -> dict[str, Fraction]:
    names, amounts = {text: name for name, text in READINGS.items()}, defaultdict[str, Fraction](Fraction)
    for line in explanations(lines):
        for text in {step.reading for step in line.steps if step.reading}:
            amounts[names[text]] += Fraction(line.amount)
    return amounts


def _choices(operator: Operator, inputs: Sequence[Inputs]) -> Iterator[tuple[Choice, str]]:
    """Each choice with each value that one of the operator's decisions has for it."""
    files = [file for each in inputs for file in each.rulebook.tariffs.files.values()]
    for choice in CHOICES:
        values = {choice.made_in(file) for file in files if file.content["operator"] == operator.name}
        yield from ((choice, value) for value in choice.readings if value in values)


def _total_with(
    load: Loader,
    stretches: Sequence[Sequence[Month]],
    inputs: Sequence[Inputs],
    operator: str,
    choice: Choice,
    value: str,
) -> Fraction:
    """The operator's total where each of its decisions that has `value` takes the other."""
    total = Fraction(0)
    for months, before in zip(stretches, inputs, strict=True):
        own = [file for file in before.rulebook.tariffs.files.values() if file.content["operator"] == operator]
        changed = tuple(
            choice.written_into(file, choice.other_than(value)) for file in own if choice.made_in(file) == value
        )
        lines = engine.settled(load(months, Layer(changed), findings := Findings()), months, findings)
        total += lines.amount[lines.operator.among(operator)].total()
    return total


def of_folder(source: Source, months: Sequence[Month], findings: Findings) -> list[ReadingCost]:
    def load_folder(months: Sequence[Month], top: Layer, findings: Findings) -> Inputs:
        return load_sources(Layer.shipped(), [source, Source("", given=top)], findings)

    return costs(load_folder, [months], findings)
