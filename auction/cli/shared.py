"""What every command shares: its options, its output, and how it ends."""

import inspect
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, TextIO, TypeVar

import typer

from auction import progress
from auction.errors import Findings, InputError
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables import writer
from auction.tables.files import Style

if TYPE_CHECKING:
    from rich.status import Status

DIFFERENCES, BAD_INPUT = 1, 2

# Whoever mounts these commands may add the tariffs and index values that are kept at --db.
KEEPERS: list[Callable[[str | None, Findings], list[Layer]]] = []

Command = TypeVar("Command", bound=Callable[..., None])


def _option(help: str, metavar: str | None = None) -> object:
    return typer.Option(help=help, rich_help_panel="Shared options", metavar=metavar)


@dataclass
class Shared:
    format: Annotated[Literal["table", "csv", "json"], _option("How to print the result.")] = "table"
    db: Annotated[str | None, _option("The ledger. By default GASCAP_DB, else sqlite:///gascap.db.", metavar="URL")] = (
        None
    )
    tariffs: Annotated[list[str] | None, _option("Tariff files that add to the shipped ones.", metavar="DIR")] = None
    indices: Annotated[list[str] | None, _option("Index values that add to the shipped ones.", metavar="FILE")] = None
    decimal: Annotated[Literal["point", "comma"] | None, _option("The input's decimal mark.")] = None
    dates: Annotated[Literal["dmy", "mdy"] | None, _option("How the input orders a date like 03/04/2019.")] = None
    encoding: Annotated[str | None, _option("The input's encoding, such as windows-1250.", metavar="NAME")] = None

    def __post_init__(self) -> None:
        self.findings = Findings()
        self.last_words: list[str] = []  # said after the result and the warnings
        self.stop_progress: Callable[[], None] = lambda: None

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
    def out(self) -> TextIO:
        self.stop_progress()
        return sys.stdout

    def write(self, records: Iterable[writer.Record], columns: Sequence[str]) -> None:
        writer.write(records, columns, self.format, self.out)

    def show(self, *paragraphs: str) -> None:
        print("\n\n".join(filter(None, paragraphs)), file=self.out)

    def say(self, message: str) -> None:
        self.out.flush()
        print(message, file=sys.stderr)


def new_app(help: str) -> typer.Typer:
    return typer.Typer(help=help, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def command(app: typer.Typer, name: str) -> Callable[[Command], Command]:
    """Register `function(shared, …)`, with the shared options after its own."""

    def register(function: Command) -> Command:
        def run(**arguments: Any) -> None:
            shared = Shared(**{option: arguments.pop(option) for option in inspect.signature(Shared).parameters})
            try:
                with _progress(shared):
                    function(shared, **arguments)
                for note in shared.findings.notes:
                    shared.say(f"Note: {note}")
            finally:
                for warning in shared.findings.warnings:
                    shared.say(f"Warning: {warning}")
                for message in shared.last_words:
                    shared.say(message)

        own, common = (list(inspect.signature(each).parameters.values()) for each in (function, Shared))
        parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in own[1:] + common]
        run.__dict__["__signature__"] = inspect.Signature(parameters)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        app.command(name, help=inspect.getdoc(function))(run)
        return function

    return register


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
