"""Entries in bulk: their canonical text, and reading them."""

import hashlib
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import sqlalchemy as sa
from sqlmodel import col

from auction import progress
from auction.exact.column import Exact
from auction.exact.integers import narrow
from auction.exact.labels import Labels
from auction.exact.texts import distinct_texts
from auction.tables.bulk import arrow_bytes, joined
from settlement.errors import Altered
from settlement.ledger.tables import Entry
from settlement.model.lines import COLUMNS, KEYS, PLACES, Entries
from settlement.model.statement import texts

# The canonical text of an entry is these columns, joined by a character that no name may hold.
STORED = ("id", "run", *COLUMNS[:8], "detail", *COLUMNS[8:], "corrects")
SEPARATOR = "\x1f"
_IDS = ("id", "run", "corrects")
_AT_ONCE = 50_000

Condition = sa.ColumnElement[bool]
Filter = str | list[str] | None


def matching(**wanted: Filter) -> list[Condition]:
    """Conditions for the filters that are given. A list matches any of its values."""
    return [
        col(getattr(Entry, name)).in_(value) if isinstance(value, list) else getattr(Entry, name) == value
        for name, value in wanted.items()
        if value is not None
    ]


def with_ids(ids: range) -> Condition:
    """A run's entries have consecutive ids, so they need no index of their own."""
    return col(Entry.id).between(ids.start, ids.stop - 1)


def unindexed(condition: Condition) -> Condition:
    """Or SQLite would go through a whole month's index, where it could look up a few entries by their ids."""
    return sa.func.coalesce(condition, sa.false(), type_=sa.Boolean)


def _line(connection: sa.Connection) -> str:
    """SQL for an entry's canonical text."""
    if connection.dialect.name == "sqlite":
        return f"printf('{SEPARATOR.join(['%s'] * len(STORED))}', {', '.join(STORED)})"
    return f"concat_ws('{SEPARATOR}', {', '.join(STORED[:-1])}, coalesce(corrects::text, ''))"


def stored_digest(connection: sa.Connection, first: int, count: int) -> str:
    """Of a run's entries. The database does nearly all of the work, on a cursor of its own, so this may run in a
    thread beside other reading."""
    cursor = connection.connection.cursor()
    whole = (
        "CAST(group_concat(line, char(10)) AS BLOB)"
        if connection.dialect.name == "sqlite"
        else "string_agg(line, chr(10))"
    )

    def part(start: int) -> bytes:
        ids = f"id BETWEEN {start:d} AND {min(start + _AT_ONCE, first + count) - 1:d}"
        cursor.execute(
            f"SELECT {whole} FROM (SELECT {_line(connection)} AS line FROM entry WHERE {ids} ORDER BY id) AS lines"
        )
        text = cursor.fetchall()[0][0] or b""
        return (text.encode() if isinstance(text, str) else text) + b"\n"

    return digest(map(part, range(first, first + count, _AT_ONCE)))


def stored_text(
    connection: sa.Connection, *where: Condition, limit: int | None = None, ordered: bool = True
) -> Iterator[bytes]:
    """The database joins the columns, because a million rows of sixteen Python objects are slow to make."""
    line = sa.literal_column(_line(connection), sa.String)
    query = sa.select(line).select_from(Entry).where(*where).order_by(*[col(Entry.id)] * ordered).limit(limit)
    for part in connection.execute(query, execution_options={"yield_per": _AT_ONCE}).scalars().partitions():
        yield ("\n".join(part) + "\n").encode()


def canonical_text(entries: Entries) -> Iterator[bytes]:
    columns = texts(entries, ("entry", *STORED[1:])).columns
    return joined([column.combine_chunks() for column in columns], SEPARATOR, "\n")


def digest(text: Iterable[bytes]) -> str:
    hashed = hashlib.sha256()
    for part in text:
        hashed.update(part)
    return hashed.hexdigest()


def _table(text: bytes) -> pa.Table:
    try:
        return pyarrow.csv.read_csv(
            arrow_bytes(text),
            pyarrow.csv.ReadOptions(column_names=STORED),
            pyarrow.csv.ParseOptions(delimiter=SEPARATOR, quote_char=False, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(STORED, pa.string()) | dict.fromkeys(_IDS, pa.int64())
            ),
        )
    except pa.ArrowInvalid:
        raise Altered("an entry is not in the ledger's format", "`gascap replay` names the run") from None


def parse(text: Iterable[bytes]) -> Entries:
    tables = [_table(part) for part in text if part]
    if not tables:
        return Entries.empty()
    table = pa.concat_tables(tables)
    rows = Entries(len(table))
    rows.entry, rows.run, rows.corrects = (table[name].fill_null(0).to_numpy() for name in _IDS)
    for name in KEYS:
        encoded = table[name].combine_chunks().dictionary_encode()
        setattr(rows, name, Labels(encoded.indices.to_numpy(), distinct_texts(encoded.dictionary)))
    for name, places in PLACES.items():
        if not pc.all(pc.match_substring_regex(table[name], rf"^-?[0-9]+\.[0-9]{{{places}}}$")).as_py():
            raise Altered(f"an entry's {name} is not in the ledger's format", "`gascap replay` names the run")
        digits = pc.replace_substring(table[name], ".", "")
        short = pc.max(pc.binary_length(digits)).as_py() <= 18
        units = digits.cast(pa.int64()).to_numpy() if short else narrow(list(map(int, digits.to_pylist())))
        setattr(rows, name, Exact(units, 10**places))
    return rows


def read(connection: sa.Connection, *where: Condition, limit: int | None = None) -> Entries:
    """In the order of their ids. We sort faster than the database does."""
    progress.report("Reading the ledger")
    rows = parse(stored_text(connection, *where, limit=limit, ordered=limit is not None))
    return rows[np.argsort(rows.entry, kind="stable")]
