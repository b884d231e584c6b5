"""Lines, entries and derivations on the terminal, and in CSV and JSON."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import TYPE_CHECKING

from auction.cli.shared import Shared
from auction.exact.derivation import Step, as_text
from auction.exact.labels import Groups
from auction.exact.numbers import counted
from auction.market.readings import READINGS
from auction.tables.bulk import write_bulk
from auction.tables.writer import Record, aligned, write_json
from settlement.model.lines import COLUMNS, TITLE, Amounts
from settlement.model.statement import Entry, ExplainedLine, Line, in_words, records, texts, totals, totals_by_shipper

if TYPE_CHECKING:
    from settlement.services.cancelling import Reversal
    from settlement.services.readings import ReadingCost
    from settlement.services.trails import Trail
    from settlement.services.with_current import WouldChange

_LINES_FOR_A_PERSON = 5_000


def _grouped(record: Record) -> Record:
    """With thousands grouped, and a quantity without its trailing zeros."""
    shown = {name: f"{value:,f}" for name, value in record.items() if isinstance(value, Decimal)}
    if "quantity" in shown:
        shown["quantity"] = shown["quantity"].rstrip("0").rstrip(".")
    return {**record, **shown}


def print_lines(shared: Shared, lines: Amounts, columns: Sequence[str], count: int = 0) -> None:
    """A `count` above their number says that some of them are totals, which stand for that many lines."""
    if shared.to_workbook:
        shared.write(records(lines, columns), columns)
    elif shared.format != "table":
        write_bulk(texts(lines, columns), shared.format, shared.stream)
    elif not lines:
        shared.show("No lines.")
    else:
        count = count or len(lines)
        in_full = len(lines) == count <= _LINES_FOR_A_PERSON
        blocks = _by_shipper(lines, columns) if in_full else _totals_alone(lines, count)
        shared.show(*blocks, "\n".join(f"Total {currency}: {amount:,f}" for currency, amount in totals(lines).items()))


def what_moved(changes: Amounts) -> str:
    return f" The total moves by {in_words(totals(changes))}." if changes else ""


def _totals_alone(lines: Amounts, count: int) -> list[str]:
    rows = [
        _grouped({"shipper": shipper, "amount": amount, "currency": currency})
        for shipper, money in totals_by_shipper(lines).items()
        for currency, amount in money.items()
    ]
    note = f"These are the totals of {count:,} lines. --format csv prints them all."
    return [aligned(rows, ("shipper", "amount", "currency")), note]


def _by_shipper(lines: Amounts, columns: Sequence[str]) -> list[str]:
    shown = [name for name in dict.fromkeys([*columns[:8], "detail", *columns[8:]]) if name != "shipper"]
    every, owed = (
        sorted(records(lines, ["shipper", *shown]), key=lambda line: str(line["shipper"])),
        totals_by_shipper(lines),
    )
    head, rule, *rows = aligned(map(_grouped, every), shown).split("\n")
    return [
        "\n".join([shipper, head, rule, *(row for _, row in own), f"Total for {shipper}: {in_words(owed[shipper])}"])
        for shipper, own in groupby(zip(every, rows, strict=True), key=lambda pair: str(pair[0]["shipper"]))
    ]


def print_reversal(shared: Shared, done: "Reversal", outcome: str) -> None:
    print_lines(shared, done.changes, (*COLUMNS, "corrects"))
    entries, moved = counted(len(done.changes), "entry", "entries"), what_moved(done.changes)
    if done.run:
        shared.say(f"Run {done.run} posted {entries}, and {outcome}.{moved}")
    else:
        shared.say(f"Preview: a run would post {entries}.{moved} Nothing was written.")


def print_moves(shared: Shared, found: "WouldChange") -> None:
    print_lines(shared, found.moves, (*COLUMNS, "run", "correction"))
    count = counted(Groups(*found.moves.key_columns()).count, "line")
    shared.say(f"Today's tariffs, indices and corrections would change {count}. Nothing was posted.")
    for each in found.effects:
        shared.say(
            f"Correction {each.correction} ({each.paragraph}): {in_words(each.moves)}, in {', '.join(each.months)}."
        )


def print_readings(shared: Shared, found: Sequence["ReadingCost"], columns: Sequence[str]) -> None:
    if shared.format != "table":
        shared.write(map(vars, found), columns)
        return
    if not found:
        shared.show("No line of these months relies on a reading.")
        return
    chosen = [_grouped(vars(each)) for each in found if each.alternative]
    fixed = [_grouped(vars(each) | {"amount": each.difference}) for each in found if not each.alternative]
    settings = {each.alternative: f" Choose it with {each.setting}." for each in found}
    names = dict.fromkeys(name for each in found for name in (each.reading, each.alternative) if name)
    moves = f"What the total would move by under each alternative\n{aligned(chosen, columns)}"
    amounts = aligned(fixed, ("reading", "operator", "amount", "currency"))
    rests = f"What rests on each reading with no alternative\n{amounts}"
    meanings = "\n".join(f"{name}: {READINGS[name]}{settings.get(name, '')}" for name in names)
    shared.show(moves if chosen else "", rests if fixed else "", meanings)


def print_explanations(shared: Shared, found: Sequence[ExplainedLine]) -> None:
    if shared.format == "json":
        write_json([each.record() | {"steps": each.steps} | _trail(each) for each in found], shared.stream)
    elif shared.format == "csv":
        steps = (each.record() | {"step": n} | vars(step) for each in found for n, step in enumerate(each.steps, 1))
        shared.write(steps, (*TITLE, "amount", "currency", "step", *Step.__dataclass_fields__))
    else:
        shared.show(*(f"{_title(each.line)}\n{as_text(each.steps)}{_trail_in_words(each)}" for each in found))


def _trail(found: ExplainedLine) -> dict[str, object]:
    return vars(found.trail) if hasattr(found, "trail") else {}


def _trail_in_words(found: ExplainedLine) -> str:
    if not hasattr(found, "trail"):
        return ""
    trail: Trail = found.trail
    told = [f"Input: {each.place}" for each in trail.inputs]
    told += [f"Input: {trail.more_inputs:,} more rows"] * bool(trail.more_inputs)
    told += [f"Won in: auction {won.auction}, round {won.round}" for won in filter(None, [trail.won_in])]
    told += [f"Invoice: {number}" for number in trail.invoices]
    return "\n\n" + "\n".join(told) if told else ""


def _title(line: Line) -> str:
    entry = f"Entry {line.entry}: " if isinstance(line, Entry) else ""
    return f"{entry}{line.title}: {line.amount} {line.currency}"
