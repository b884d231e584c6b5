"""What every command shares: its options, its output, and how it ends."""

import inspect
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, TextIO, TypeVar

import typer

from auction import progress
from auction.cli.help import Group, command_class
from auction.errors import Findings, InputError
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables import writer
from auction.tables.files import Style

if TYPE_CHECKING:
    from rich.status import Status

    from auction.cli.destination import Destination

DIFFERENCES, BAD_INPUT = 1, 2

# Whoever mounts these commands may add the tariffs and index values that are kept at --db.
KEEPERS: list[Callable[[str | None, Findings], list[Layer]]] = []

Command = TypeVar("Command", bound=Callable[..., None])


_DB_HELP = "A SQLite file, a database URL, or an export to read. By default GASCAP_DB, else gascap.db."


def _option(help: str, metavar: str | None = None) -> object:
    return typer.Option(help=help, rich_help_panel="Shared options", metavar=metavar)


@dataclass
class Shared:
    format: Annotated[Literal["table", "csv", "json", "xlsx"], _option("The result's form. xlsx needs --out.")] = (
        "table"
    )
    out: Annotated[Path | None, _option("Write the result to this file.", metavar="FILE")] = None
    db: Annotated[str | None, _option(_DB_HELP, metavar="LEDGER")] = None
    tariffs: Annotated[list[str] | None, _option("Tariff files that add to the shipped ones.", metavar="DIR")] = None
    indices: Annotated[list[str] | None, _option("Index values that add to the shipped ones.", metavar="FILE")] = None
    decimal: Annotated[Literal["point", "comma"] | None, _option("The input's decimal mark.")] = None
    dates: Annotated[Literal["dmy", "mdy"] | None, _option("How the input orders a date like 03/04/2019.")] = None
    encoding: Annotated[str | None, _option("The input's encoding.", metavar="NAME")] = None

    def __post_init__(self) -> None:
        self.findings = Findings()
        self.last_words: list[str] = []  # said after the result and the warnings
        self.stop_progress: Callable[[], None] = lambda: None
        self.destination: Destination | None = None

    def send_to(self, path: Path, title: str, inputs: Iterable[object]) -> None:
        """A workbook holds what CSV would, so a command need not tell them apart."""
        from auction.cli.destination import Destination

        self.destination = Destination(path, self.format, title, inputs)
        form = self.destination.form
        self.format = "json" if form == "json" else "table" if form == "table" else "csv"

    @property
    def to_workbook(self) -> bool:
        return bool(self.destination and self.destination.form == "xlsx")

    @property
    def style(self) -> Style:
        return Style(self.decimal, self.dates, self.encoding)

    @cached_property
    def given(self) -> Layer:
        return Layer.given(self.tariffs or (), self.indices or (), self.style)

    @cached_property
    def rulebook(self) -> Rulebook:
        kept = [layer for keeper in KEEPERS for layer in keeper(self.db, self.findings)]
        return Rulebook.of(Layer.shipped(), *kept, self.given, findings=self.findings)

    @cached_property
    def rulebook_without_ledger(self) -> Rulebook:
        return Rulebook.of(Layer.shipped(), self.given, findings=self.findings)

    @property
    def stream(self) -> TextIO:
        self.stop_progress()
        return self.destination.text if self.destination else sys.stdout

    def write(self, records: Iterable[writer.Record], columns: Sequence[str], title: str = "") -> None:
        """`title` is that of its sheet in a workbook. By default it is the command's name."""
        if self.destination and self.to_workbook:
            self.destination.add(records, columns, title)
        else:
            writer.write(records, columns, self.format, self.stream)

    def show(self, *paragraphs: str) -> None:
        print("\n\n".join(filter(None, paragraphs)), file=self.stream)

    def say(self, message: str) -> None:
        self.stream.flush()
        print(message, file=sys.stderr)


def new_app(help: str) -> typer.Typer:
    return typer.Typer(cls=Group, help=help, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def command(
    app: typer.Typer, name: str, example: str, /, *uses: Sequence[str], **examples: str
) -> Callable[[Command], Command]:
    """Register `function(shared, …)`. It accepts every shared option, and its help shows those that it `uses`."""

    def register(function: Command) -> Command:
        own = list(inspect.signature(function).parameters.values())[1:]
        names = [parameter.name for parameter in own]
        common = [each for each in inspect.signature(Shared).parameters.values() if each.name not in names]

        def run(**arguments: Any) -> None:
            shared = Shared(**{option.name: arguments.pop(option.name) for option in common})
            if shared.out:
                shared.send_to(shared.out, name, _flat([*arguments.values(), shared.tariffs, shared.indices]))
            elif shared.format == "xlsx":
                remedy = "Use --format csv: here --out is a folder" if "out" in names else "Name it with --out FILE"
                raise InputError("a workbook needs a file", remedy)
            _run(shared, lambda: function(shared, **arguments))

        parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in own + common]
        run.__dict__["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        kind = command_class([option for group in uses for option in group], names, examples)
        app.command(name, cls=kind, help=inspect.getdoc(function), epilog=f"Example: gascap {example}")(run)
        return function

    return register


def _flat(values: Iterable[object]) -> list[object]:
    return [each for value in values for each in (value if isinstance(value, list) else [value])]


def _run(shared: Shared, job: Callable[[], None]) -> None:
    try:
        with _progress(shared):
            job()
        for note in shared.findings.notes:
            shared.say(f"Note: {note}")
    finally:
        for warning in shared.findings.warnings:
            shared.say(f"Warning: {warning}")
        for message in shared.last_words:
            shared.say(message)
        if shared.destination and shared.destination.save():
            shared.say(f"Wrote {shared.destination.path}.")


@contextmanager
def _progress(shared: Shared) -> Iterator[None]:
    """A spinner with the current stage, from the first stage until the first output. A pipe gets none."""
    statuses: list[Status] = []

    def show(stage: str) -> None:
        from rich.console import Console
        from rich.text import Text

        if not statuses:
            statuses.append(Console(stderr=True).status(""))
            statuses[0].start()
        statuses[0].update(Text(stage))

    def stop() -> None:
        while statuses:
            statuses.pop().stop()

    shared.stop_progress = stop
    token = progress.LISTENER.set(show if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        stop()
        progress.LISTENER.reset(token)


_built = cache(typer.main.get_command)  # for a program that runs many commands


def run_app(app: typer.Typer, arguments: Sequence[str] | None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a file must not depend on the locale that wrote it
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        try:
            _built(app)(arguments, prog_name="gascap")
        finally:
            sys.stdout.flush()
    except InputError as error:
        print(*(f"Error: {fault}" for fault in error.faults), sep="\n", file=sys.stderr)
        sys.exit(BAD_INPUT)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):
            print(f"Error: {error}", file=sys.stderr)
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would try to flush it again
        sys.exit(BAD_INPUT)
