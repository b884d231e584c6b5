"""Lines, entries and derivations on the terminal, and in CSV and JSON."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

from auction.cli.shared import Shared
from auction.exact.derivation import Step, as_text
from auction.exact.numbers import counted
from auction.exact.rows import Rows
from auction.market.readings import READINGS
from auction.tables.bulk import write_bulk
from auction.tables.writer import aligned, write_json
from settlement.model.statement import COLUMNS, KEYS, TITLE, Explanation, records, texts, totals
from settlement.revisions.corrections import CORRECTIONS
from settlement.services import readings

_LINES_FOR_A_PERSON = 5_000


def _grouped(record: dict[str, Any]) -> dict[str, Any]:
    """With thousands grouped, and a quantity without its trailing zeros."""
    shown = {name: f"{value:,f}" for name, value in record.items() if isinstance(value, Decimal)}
    if "quantity" in shown:
        shown["quantity"] = shown["quantity"].rstrip("0").rstrip(".")
    return record | shown


def _sum(lines: Sequence[dict[str, Any]]) -> str:
    return ", ".join(f"{line['amount']:,f} {line['currency']}" for line in lines)


def print_lines(shared: Shared, lines: Rows, columns: Sequence[str]) -> None:
    if shared.format != "table":
        write_bulk(texts(lines, columns), shared.format, shared.out)
        return
    if not lines:
        shared.show("No lines.")
        return
    by_shipper = totals(lines, "shipper")
    if len(lines) > _LINES_FOR_A_PERSON:
        blocks = [aligned(map(_grouped, by_shipper), ("shipper", "amount", "currency"))]
        blocks.append(f"These are the totals of {len(lines):,} lines. --format csv prints them all.")
    else:
        shown = [name for name in dict.fromkeys([*columns[:8], "detail", *columns[8:]]) if name != "shipper"]
        every = sorted(records(lines, ["shipper", *shown]), key=lambda line: line["shipper"])
        head, rule, *rows = aligned(map(_grouped, every), shown).split("\n")
        blocks = []
        for shipper, own in groupby(zip(every, rows, strict=True), key=lambda pair: pair[0]["shipper"]):
            total = f"Total for {shipper}: {_sum([each for each in by_shipper if each['shipper'] == shipper])}"
            blocks.append("\n".join([shipper, head, rule, *(row for _, row in own), total]))
    shared.show(*blocks, "\n".join(f"Total {each['currency']}: {each['amount']:,f}" for each in totals(lines)))


def print_moves(shared: Shared, moved: Rows) -> None:
    """What today's files and corrections would change, and then each correction's total and months."""
    print_lines(shared, moved, (*COLUMNS, "run", "correction"))
    count = counted(moved.groups(*KEYS).count, "line")
    shared.say(f"Today's tariffs, indices and corrections would change {count}. Nothing was posted.")
    for correction in CORRECTIONS:
        if own := moved[moved.correction.among(correction.name)]:
            months = ", ".join(sorted(own.month.used().values))
            shared.say(f"Correction {correction.name} ({correction.paragraph}): {_sum(totals(own))}, in {months}.")


def print_readings(shared: Shared, found: Sequence[readings.ReadingCost]) -> None:
    if shared.format != "table":
        shared.write(map(vars, found), readings.COLUMNS)
        return
    if not found:
        shared.show("No line of these months relies on a reading.")
        return
    chosen = [_grouped(vars(each)) for each in found if each.alternative]
    fixed = [_grouped(vars(each) | {"amount": each.difference}) for each in found if not each.alternative]
    settings = {each.alternative: f" Choose it with {each.setting}." for each in found}
    names = dict.fromkeys(name for each in found for name in (each.reading, each.alternative) if name)
    moves = f"What the total would move by under each alternative\n{aligned(chosen, readings.COLUMNS)}"
    amounts = aligned(fixed, ("reading", "operator", "amount", "currency"))
    rests = f"What rests on each reading with no alternative\n{amounts}"
    meanings = "\n".join(f"{name}: {READINGS[name]}{settings.get(name, '')}" for name in names)
    shared.show(moves if chosen else "", rests if fixed else "", meanings)


def print_explanations(shared: Shared, found: Sequence[Explanation]) -> None:
    if shared.format == "json":
        write_json([each.line | {"steps": list(map(vars, each.steps))} for each in found], shared.out)
    elif shared.format == "csv":
        steps = (each.line | {"step": n} | vars(step) for each in found for n, step in enumerate(each.steps, 1))
        shared.write(steps, (*TITLE, "amount", "currency", "step", *Step.__dataclass_fields__))
    else:
        shared.show(*(f"{title(each.line)}\n{as_text(each.steps)}" for each in found))


def title(line: dict[str, Any]) -> str:
    entry = f"Entry {line['entry']}: " if "entry" in line else ""
    return f"{entry}{', '.join(filter(None, (line[key] for key in TITLE)))}: {line['amount']} {line['currency']}"
