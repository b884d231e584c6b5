"""The derivation of a posted entry, from the inputs that its run stored."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from sqlmodel import col

from auction.errors import NotFound
from auction.exact.derivation import Step
from auction.exact.rows import Rows
from settlement.ledger import entries
from settlement.ledger.store import LARGEST_ID, Book
from settlement.ledger.tables import Entry
from settlement.model.statement import KEYS, Explanation, explanations, records
from settlement.services.replay import recompute

_UNKNOWN = Step("Amount due", "0.00", "", "the line no longer arises from the run's inputs")


def entry(book: Book, number: int, shipper: str | None = None) -> Rows:
    """With a `shipper`, another's entry is as good as none."""
    if 0 < number < LARGEST_ID and (
        found := entries.read(book.connection, *entries.matching(id=number, shipper=shipper))
    ):
        return found
    raise NotFound("no such entry", "`gascap ledger` lists them", column="entry", value=str(number))


def in_full(book: Book, number: int, shipper: str | None) -> dict[str, Any]:
    """An entry with its steps, and every entry of its line."""
    found = entry(book, number, shipper)
    history = entries.read(book.connection, *entries.matching(**{key: found.item(key, 0) for key in KEYS}))
    explained = explain(book, found)[0]
    return explained.line | {
        "steps": list(map(vars, explained.steps)),
        "history": list(records(history, entries.SHOWN)),
    }


def explain(book: Book, posted: Rows) -> list[Explanation]:
    """In the order of the entries. Each run is recomputed once."""
    found: dict[str, Explanation] = {}
    for number, rows in posted.split("run"):
        shippers, bookings = rows.shipper.used().values, rows.booking.used().values
        watch = (shippers[0] if len(shippers) == 1 else None, bookings[0] or None if len(bookings) == 1 else None)
        lines = recompute(book, book.run(number), watch)[1]
        due = {tuple(each.line[key] for key in KEYS): each for each in (explanations(lines) if lines else ())}
        for line in records(rows, entries.SHOWN):
            derived = due.get(tuple(line[key] for key in KEYS))
            steps = derived.steps if derived else (_UNKNOWN,)
            earlier = Decimal(0)
            if line["corrects"]:
                same = entries.matching(**{key: line[key] for key in KEYS})
                before = entries.read(book.connection, *same, col(Entry.id) < int(line["entry"]))
                earlier = next(records(entries.standing(before), ["amount"]))["amount"]
                steps += (
                    Step("Posted before", str(earlier), line["currency"], f"through entry {line['corrects']}"),
                    Step("This entry", str(line["amount"]), line["currency"], f"{steps[-1].value} − {earlier}"),
                )
            if Fraction(derived.amount if derived else 0) != Fraction(earlier) + Fraction(line["amount"]):
                steps += (
                    Step(
                        "Posted",
                        str(line["amount"]),
                        line["currency"],
                        "not what these steps give: replay the run",
                    ),
                )
            found[line["entry"]] = Explanation(line | {"product": derived.line["product"] if derived else ""}, steps)
    return [found[str(number)] for number in posted.id.tolist()]
