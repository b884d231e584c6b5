"""Entries in bulk: their canonical text, reading and writing them, and the difference between due and posted."""

import hashlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import sqlalchemy as sa
from sqlmodel import col

from auction import progress
from auction.exact.column import Exact, narrow
from auction.exact.labels import Labels
from auction.exact.rows import Rows
from auction.tables.bulk import joined
from settlement.errors import Altered
from settlement.ledger.tables import Entry
from settlement.model.statement import COLUMNS, KEYS, PLACES, in_order, no_lines, texts

# The canonical text of an entry is these columns, joined by a character that no name may hold.
STORED = ("id", "run", *COLUMNS[:8], "detail", *COLUMNS[8:], "corrects")
SHOWN = (*COLUMNS, "run", "entry", "corrects", "detail")
SEPARATOR = "\x1f"
_IDS = ("id", "run", "corrects")
_TARGET = f"entry ({', '.join(STORED)})"
_AT_ONCE = 50_000
_ROWS_A_STATEMENT = 999 // len(STORED)  # an old SQLite takes no more parameters

Condition = sa.ColumnElement[bool]


def matching(**wanted: Any) -> list[Condition]:
    """Conditions for the filters that are given. A list matches any of its values."""
    return [
        col(getattr(Entry, name)).in_(value) if isinstance(value, list) else getattr(Entry, name) == value
        for name, value in wanted.items()
        if value is not None
    ]


def posted_by(first: int, count: int) -> Condition:
    """A run's entries have consecutive ids, so they need no index of their own."""
    return col(Entry.id).between(first, first + count - 1)


def _line(connection: sa.Connection) -> str:
    """SQL for an entry's canonical text."""
    if connection.dialect.name == "sqlite":
        return f"printf('{SEPARATOR.join(['%s'] * len(STORED))}', {', '.join(STORED)})"
    return f"concat_ws('{SEPARATOR}', {', '.join(STORED[:-1])}, coalesce(corrects::text, ''))"


def stored_digest(connection: sa.Connection, first: int, count: int) -> str:
    """Of a run's entries. The database does nearly all of the work, on a cursor of its own, so this may run in a
    thread beside other reading."""
    cursor: Any = connection.connection.cursor()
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


def canonical_text(entries: Rows) -> Iterator[bytes]:
    return joined([column.combine_chunks() for column in texts(entries, STORED).columns], SEPARATOR, "\n")


def digest(text: Iterable[bytes]) -> str:
    hashed = hashlib.sha256()
    for part in text:
        hashed.update(part)
    return hashed.hexdigest()


def _table(text: bytes) -> pa.Table:
    try:
        return pyarrow.csv.read_csv(
            pa.py_buffer(text),
            pyarrow.csv.ReadOptions(column_names=STORED),
            pyarrow.csv.ParseOptions(delimiter=SEPARATOR, quote_char=False, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(STORED, pa.string()) | dict.fromkeys(_IDS, pa.int64())
            ),
        )
    except pa.ArrowInvalid:
        raise Altered("an entry is not in the ledger's format", "`gascap replay` names the run") from None


def parse(text: Iterable[bytes]) -> Rows:
    tables = [_table(part) for part in text if part]
    if not tables:
        return no_lines()
    table = pa.concat_tables(tables)
    rows = Rows(len(table), **{name: table[name].fill_null(0).to_numpy() for name in _IDS})
    for name in KEYS:
        encoded = table[name].combine_chunks().dictionary_encode()
        setattr(
            rows,
            name,
            Labels(encoded.indices.to_numpy(), encoded.dictionary.to_numpy(zero_copy_only=False).tolist()),
        )
    for name, places in PLACES.items():
        if not pc.all(pc.match_substring_regex(table[name], rf"^-?[0-9]+\.[0-9]{{{places}}}$")).as_py():
            raise Altered(f"an entry's {name} is not in the ledger's format", "`gascap replay` names the run")
        digits = pc.replace_substring(table[name], ".", "")
        short = pc.max(pc.binary_length(digits)).as_py() <= 18
        units = digits.cast(pa.int64()).to_numpy() if short else narrow(list(map(int, digits.to_pylist())))
        setattr(rows, name, Exact(units, 10**places))
    rows.entry = rows.id
    return rows


def read(connection: sa.Connection, *where: Condition, limit: int | None = None) -> Rows:
    """In the order of their ids. We sort faster than the database does."""
    progress.report("Reading the ledger")
    rows = parse(stored_text(connection, *where, limit=limit, ordered=limit is not None))
    return rows[np.argsort(rows.id, kind="stable")]


def insert(connection: sa.Connection, text: Iterable[bytes]) -> str:
    """Store entries from their canonical text, and return its digest."""
    cursor, hashed, count = connection.connection.cursor(), hashlib.sha256(), 0
    store = _insert_values if connection.dialect.name == "sqlite" else _copy
    for part in text:
        hashed.update(part)
        store(cursor, part)
        count += part.count(b"\n")
        progress.report(f"Posting: {count:,} entries")
    return hashed.hexdigest()


def _insert_values(cursor: Any, text: bytes) -> None:
    """Many rows to a statement, which is faster than one."""
    cells, step = text.decode().replace("\n", SEPARATOR).split(SEPARATOR)[:-1], _ROWS_A_STATEMENT * len(STORED)
    row = f"({'?, ' * (len(STORED) - 1)}nullif(?, ''))"
    for start in range(0, len(cells), step):
        values = cells[start : start + step]
        cursor.execute(f"INSERT INTO {_TARGET} VALUES {', '.join([row] * (len(values) // len(STORED)))}", values)


def _copy(cursor: Any, text: bytes) -> None:
    """\\x1e stands in no entry, so as the quote character it leaves every cell as it is."""
    options = f"FORMAT csv, DELIMITER E'\\x1f', QUOTE E'\\x1e', FORCE_NOT_NULL ({', '.join(STORED[:-1])})"
    with cursor.copy(f"COPY {_TARGET} FROM STDIN ({options})") as copy:
        copy.write(text)


def standing(entries: Rows) -> Rows:
    """One row for each line: its entries added up, with the `id` and `run` of the latest and their `count`."""
    groups = entries.groups(*KEYS)
    lines = entries.totals(groups, *PLACES)
    latest = np.zeros(groups.count, np.int64)
    np.maximum.at(latest, groups.ids, np.arange(len(entries)))
    lines.id, lines.run, lines.count = (
        entries.id[latest],
        entries.run[latest],
        np.bincount(groups.ids, minlength=groups.count),
    )
    lines.entry = lines.id
    return lines


def difference(due: Rows, posted: Rows) -> Rows:
    """The entries that bring what is posted to what is due. `reverses` marks those whose line no longer arises."""
    due, undone = due.unwatched(), posted.copy()
    due.corrects, due.arises = np.zeros(len(due), np.int64), np.ones(len(due), bool)
    if not posted:
        due.reverses = ~due.arises
        return due
    undone.amount, undone.quantity = -posted.amount, -posted.quantity
    undone.corrects, undone.arises = posted.id, np.zeros(len(posted), bool)
    both = Rows.concat([due, undone], *KEYS, *PLACES, "corrects", "arises")
    groups = both.groups(*KEYS)
    changes = both.totals(groups, *PLACES)
    changes.corrects, changes.reverses = np.zeros(groups.count, np.int64), ~both.arises[groups.first]
    np.maximum.at(changes.corrects, groups.ids, both.corrects)
    changes = changes[changes.amount.nonzero() | changes.quantity.nonzero()]
    return in_order([changes]) if changes else changes


def between(old: Rows, new: Rows) -> Rows:
    """The same difference, between two sets of lines of which neither was posted."""
    old = old.unwatched()
    old.id = np.zeros(len(old), np.int64)
    return difference(new, old)


def numbered(changes: Rows, run: int, first: int) -> Rows:
    entries = changes.copy()
    entries.id = entries.entry = np.arange(first, first + len(entries))
    entries.run = np.full(len(entries), run)
    return entries
