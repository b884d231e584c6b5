"""What the platforms' files have in common. One bad row does not stop the rest."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time

from auction.errors import Fault, Findings, InputError
from auction.exact.numbers import counted
from auction.market.gasdays import CENTRAL_EUROPE, within_limits
from auction.tables.cells import Cells
from auction.tables.columns import Column
from auction.tables.dates import parse_day
from auction.tables.files import File
from auction.tables.json_rows import as_sheet
from auction.tables.reader import read_table
from auction.tables.sheets import only_sheet
from auction.tariffs.catalogue import Catalogue, Operator

_DAY_AND_TIME = re.compile(r"(.*?)\s+(\d\d?):(\d\d)(?::00)?")
_REASONS_SHOWN = 20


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


def published_rows(file: File, columns: Sequence[Column], findings: Findings) -> tuple[list[Cells], LeftOut]:
    """From a table, a workbook, or an API's answer in JSON."""
    sheet, own, left_out = as_sheet(only_sheet(file, findings)), Findings(), LeftOut(file.name)
    table = read_table(sheet, columns, own, published=True, every_fault=True)
    left_out.faults += {error.faults[0].row: error.faults[0] for error in reversed(own.errors)}.values()
    left_out.faults.sort(key=lambda fault: fault.row or 0)
    return [Cells(table.rows, row) for row, flawed in enumerate(table.flawed()) if not flawed], left_out


def moment(text: str) -> datetime:
    """With its own offset if it has one. A time with none is Central European."""
    try:
        found = datetime.fromisoformat(text)
    except ValueError:
        match = _DAY_AND_TIME.fullmatch(text)
        day, hour, minute = (match[1], int(match[2]), int(match[3])) if match else (text, 0, 0)
        if hour > 23 or minute > 59:
            raise InputError("no such time", "Write it like 01.10.2019 06:00", value=text) from None
        found = datetime.combine(parse_day(day, None), time(hour, minute))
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
