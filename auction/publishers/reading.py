"""What the platforms' files have in common. One bad row does not stop the rest."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime, time
from fractions import Fraction
from typing import cast

from auction.errors import Fault, Findings, InputError
from auction.exact.labels import Names
from auction.exact.numbers import counted
from auction.market.gasdays import CENTRAL_EUROPE, within_limits
from auction.tables.cells import Cells
from auction.tables.columns import FLAGS, Column, Prose
from auction.tables.dates import parse_day, shown_order
from auction.tables.files import File
from auction.tables.json_rows import as_sheet
from auction.tables.reader import read_table
from auction.tables.sheets import only_sheet
from auction.tariffs.catalogue import Catalogue, Operator

_DAY_AND_TIME = re.compile(r"(.*?)\s+(\d\d?):(\d\d)(?::00)?")
_SERIAL = re.compile(r"(\d{5})[.,](\d{1,20})", re.A)  # a spreadsheet's day, and its share of 24 hours
_REASONS_SHOWN = 20


@dataclass(frozen=True)
class Moment(Prose):
    """A column of days with their times."""


class LeftOut:
    """The rows of a file that are not used, and why."""

    def __init__(self, file: str) -> None:
        self.file, self.faults = file, list[Fault]()

    def add(self, row: int | None, problem: str, remedy: str = "") -> None:
        self.faults.append(Fault(problem, remedy, self.file, row))

    @contextmanager
    def on_error(self, row: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.faults.append(error.at(file=self.file, row=row).faults[0])

    def _alike(self) -> list[list[Fault]]:
        found: dict[tuple[str, str], list[Fault]] = {}
        for fault in self.faults:
            found.setdefault((fault.problem, fault.remedy), []).append(fault)
        return list(found.values())

    def tell(self, findings: Findings) -> None:
        for first, *others in (alike := self._alike())[:_REASONS_SHOWN]:
            findings.warn(f"Left out {counted(1 + len(others), 'row')}{', such as' * bool(others)}: {first}")
        if more := sum(map(len, alike[_REASONS_SHOWN:])):
            findings.warn(f"{self.file}: left out {more:,} more rows for other reasons.")

    def refusal(self, nothing: str) -> InputError:
        """Where no row is left."""
        reasons = [alike[0] for alike in self._alike()[:_REASONS_SHOWN]]
        return InputError.of([*reasons, Fault(nothing, file=self.file)])


@dataclass(frozen=True)
class PublishedRow(Cells):
    order: str | None  # of day and month, in its file

    def moment(self, name: str) -> datetime | None:
        try:
            return _moment(text, self.order) if (text := self.text(name)) else None
        except InputError as error:
            raise error.at(column=name, value=text) from None

    def says_yes(self, name: str) -> bool:
        """A file that was saved again may hold a flag as 1.0."""
        text = re.sub(r"[.,]0+$", "", self.text(name))
        return bool(text) and FLAGS(text) == "true"


def published_rows(file: File, columns: Sequence[Column], findings: Findings) -> tuple[list[PublishedRow], LeftOut]:
    """From a table, a workbook, or an API's answer in JSON."""
    sheet, own, left_out = as_sheet(only_sheet(file, findings)), Findings(), LeftOut(file.name)
    table = read_table(sheet, columns, own, published=True, every_fault=True)
    left_out.faults += {error.faults[0].row: error.faults[0] for error in reversed(own.errors)}.values()
    left_out.faults.sort(key=lambda fault: fault.row or 0)
    times = (cast(Names, table.rows.column(each.name)).values for each in columns if isinstance(each, Moment))
    order = _order({_DAY_AND_TIME.sub(r"\1", text) for texts in times for text in texts}, file)
    return [PublishedRow(table.rows, row, order) for row, flawed in enumerate(table.flawed()) if not flawed], left_out


def _order(days: Collection[str], file: File) -> str | None:
    """Without it some days could be read and others not, so an ambiguous one stops the whole file."""
    if order := file.style.dates or shown_order(days):
        return order
    for day in sorted(days):
        with suppress(InputError):
            if parse_day(day, "dmy") != parse_day(day, "mdy"):
                break
    else:
        return None
    problem, remedy = "ambiguous: day or month may come first", "Say which with --dates dmy or --dates mdy"
    raise InputError(problem, remedy, file=file.name, value=day)


def _moment(text: str, order: str | None) -> datetime:
    """With its own offset if it has one. A time with none is Central European."""
    try:
        found = datetime.fromisoformat(text)
    except ValueError:
        day, hour, minute = text, 0, 0
        if match := _DAY_AND_TIME.fullmatch(text):
            day, hour, minute = match[1], int(match[2]), int(match[3])
        elif match := _SERIAL.fullmatch(text):
            day, (hour, minute) = match[1], divmod(round(Fraction(f"0.{match[2]}") * 24 * 60), 60)
        if hour > 23 or minute > 59:
            raise InputError("no such time", "Write it like 01.10.2019 06:00") from None
        found = datetime.combine(parse_day(day, order), time(hour, minute))
    within_limits(found.date())
    return found if found.tzinfo else found.replace(tzinfo=CENTRAL_EUROPE)


def known_operator(tariffs: Catalogue, *spellings: str) -> Operator | None:
    name = next(filter(None, map(tariffs.operators.get, filter(None, spellings))), None)
    return tariffs.operator(name) if name else None


def known_point(operator: Operator, *spellings: str) -> str | None:
    return next(filter(None, map(operator.points.get, filter(None, spellings))), None)


def sides_of(label: str) -> list[str]:
    """A border point's label may name it as each country does: "Murfeld (AT) / Ceršak (SI)"."""
    return re.findall(r"(?:^|[/-])\s*([^/()]+?)\s*\([A-Z]{2}\)", label)
