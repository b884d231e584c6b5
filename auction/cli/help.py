"""How a command's help reads: an example for each value, and only the shared options that mean something to it."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

from typer.core import TyperCommand, TyperGroup

# The shared options, by what a command does.
LEDGER, TARIFFS, INDICES, FORMAT = ("db",), ("tariffs",), ("indices",), ("format",)
RULES, FILES, RESULT = (*TARIFFS, *INDICES), ("decimal", "dates", "encoding"), (*FORMAT, "out")
_SHARED = (*LEDGER, *RULES, *FILES, *RESULT)

_EXAMPLES = {
    "operator": "net4gas",
    "point": "waidhaus-vip",
    "direction": "exit",
    "product": "month",
    "site": "plant",
    "start": "2019-04-01",
    "end": "2019-06-30",
    "first": "2019-03-01",
    "last": "2019-03-31",
    "hours": "6",
    "as_of": "2019-03-18",
    "booked": "2019-03-18",
    "issued": "2019-05-06",
    "month": "2019-04",
    "years": "5",
    "capacity": "50000",
    "load_factor": "80%",
    "unit": "kWh/h",
    "category": "FZK",
    "bundle": "other=0.12",
    "moved": "moved.csv",
    "shipper": "beta",
    "booking": "spring",
    "charge": "capacity",
    "currency": "EUR",
    "amount": "25000000",
    "run": "7",
    "entry": "14",
    "auction": "waidhaus-2019-04",
    "number": "CZ-000001",
    "tariff": "net4gas-2019",
    "folder": "april",
    "source": "metering",
    "parties": "parties.csv",
    "reason": '"typed twice"',
    "db": "books.db",
    "tariffs": "tariffs",
    "indices": "rates.csv",
    "out": "result.xlsx",
    "format": "csv",
    "decimal": "comma",
    "dates": "dmy",
    "encoding": "windows-1250",
    "expect": "41313d21",
    "table": "flows",
    "host": "0.0.0.0",
    "port": "8080",
    "workers": "2",
    "timeout": "120",
    "retries": "2",
    "role": "analyst",
}


def _plain_flags(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _plain_flags(super().get_params(ctx))


class Command(TyperCommand):
    hides: ClassVar[Collection[str]] = ()
    examples: ClassVar[Mapping[str, str]] = {}

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        parameters: list[Any] = self.params
        for parameter in parameters:
            parameter.hidden |= parameter.name in self.hides
            if not getattr(parameter, "is_flag", False):
                example = self.examples.get(parameter.name) or _EXAMPLES[parameter.name]
                parameter.help = f"{parameter.help or ''} Example: {example}"
                if parameter.param_type_name == "option" and not parameter.type_descriptor.is_choice:
                    parameter.metavar = parameter.metavar or parameter.name.upper()

    def get_params(self, ctx: Any) -> list[Any]:
        return _plain_flags(super().get_params(ctx))


def command_class(uses: Collection[str], own: Collection[str], examples: Mapping[str, str]) -> type[Command]:
    hides = [name for name in _SHARED if name not in uses and name not in own]
    return type("Command", (Command,), {"hides": hides, "examples": examples})
