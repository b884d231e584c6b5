"""Results as a notebook shows them: tables in HTML, whose cells stay text."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice

from auction.exact.derivation import Step
from auction.tables.writer import Record, as_text

ROWS_SHOWN = 60


def paragraphs(*texts: str) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def table(records: Iterable[Record], columns: Sequence[str], count: int = 0) -> str:
    """The first rows of `count`, without the columns that are blank throughout."""
    rows = [{name: as_text(record.get(name)) for name in columns} for record in islice(records, ROWS_SHOWN)]
    shown = [name for name in columns if any(row[name] for row in rows)]
    head = "".join(f"<th>{escape(name)}</th>" for name in shown)
    body = "".join(f"<tr>{''.join(f'<td>{escape(row[name])}</td>' for name in shown)}</tr>" for row in rows)
    more = [f"These are the first {len(rows)} of {count:,} rows."] * (count > len(rows))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>" * bool(rows) + paragraphs(*more)


def facts(record: Record, names: Iterable[str]) -> str:
    """One row for each that is not blank."""
    filled = ((name.replace("_", " "), text) for name in names if (text := as_text(record.get(name))))
    return f"<table>{''.join(f'<tr><th>{name}</th><td>{escape(text)}</td></tr>' for name, text in filled)}</table>"


class Derivation(tuple[Step, ...]):
    """Steps, which a notebook shows as a table."""

    def _repr_html_(self) -> str:
        return table(map(vars, self), ("label", "value", "unit", "formula", "source", "reading"), len(self))
