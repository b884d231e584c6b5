"""Storing entries in bulk, each database in its quickest way."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
import sqlalchemy as sa

from auction import progress
from auction.exact.column import Array
from auction.exact.texts import as_list
from settlement.ledger.entries import SEPARATOR, STORED, canonical_text, digest
from settlement.model.lines import Entries
from settlement.model.statement import texts

_TARGET = f"entry ({', '.join(STORED)})"
_AT_ONCE = 25_000
_PARAMETERS = 999  # an old SQLite takes no more in a statement


def insert(connection: sa.Connection, entries: Entries) -> str:
    """The answer is the digest of their canonical text."""
    if connection.dialect.name != "sqlite" or len(entries) <= _AT_ONCE:
        return insert_text(connection, canonical_text(entries) if entries else ())
    cursor, table = connection.connection.cursor(), texts(entries, STORED[2:])
    with ThreadPoolExecutor(1) as beside, _unguarded(cursor):
        hashed = beside.submit(digest, canonical_text(entries))
        for start in range(0, len(entries), _AT_ONCE):
            progress.report(f"Posting: {start:,} entries")
            columns = [entries.entry[start : start + _AT_ONCE], entries.run[start : start + _AT_ONCE]]
            _insert_columns(cursor, [*columns, *map(_cells, table.slice(start, _AT_ONCE).columns)])
        return hashed.result()


def insert_text(connection: sa.Connection, text: Iterable[bytes]) -> str:
    """As `insert`, from their canonical text."""
    cursor, store = connection.connection.cursor(), _insert_lines if connection.dialect.name == "sqlite" else _copy

    def stored() -> Iterator[bytes]:
        count = 0
        for part in text:
            store(cursor, part)
            count += part.count(b"\n")
            progress.report(f"Posting: {count:,} entries")
            yield part

    return digest(stored())


@contextmanager
def _unguarded(cursor: Any) -> Iterator[None]:
    """The trigger against REPLACE doubles the cost of a plain INSERT, which replaces nothing. It is back before the
    transaction ends, or else the transaction is rolled back, so no other connection ever finds it missing."""
    found = cursor.execute("SELECT sql FROM sqlite_master WHERE name = 'entry_no_replace'").fetchall()
    cursor.execute("DROP TRIGGER IF EXISTS entry_no_replace")
    yield
    for (definition,) in found:
        cursor.execute(definition)


def _cells(column: pa.ChunkedArray) -> Array:
    whole = column.combine_chunks()
    if pa.types.is_dictionary(whole.type) and len(whole.dictionary) < len(whole):
        codes: Array = whole.indices.to_numpy()
        return np.array(as_list(whole.dictionary), object)[codes]
    cells: Array = whole.cast(pa.string()).to_numpy(zero_copy_only=False)
    return cells


def _insert_lines(cursor: Any, text: bytes) -> None:
    cells = text.decode().replace("\n", SEPARATOR).split(SEPARATOR)[:-1]
    _insert_columns(cursor, list(np.array(cells, object).reshape(-1, len(STORED)).T))


def _insert_columns(cursor: Any, columns: list[Array]) -> None:
    """Many rows to a statement, with a value that they all share given once."""
    alike = [at > 0 and cells[0] == cells[-1] and bool((cells == cells[0]).all()) for at, cells in enumerate(columns)]
    shared = [cells[:1].item() for cells, same in zip(columns, alike, strict=True) if same]
    own = np.stack([cells.astype(object) for cells, same in zip(columns, alike, strict=True) if not same], axis=1)
    *terms, corrects = ("?" if same else f"column{at + 1 - sum(alike[:at])}" for at, same in enumerate(alike))
    select = f"INSERT INTO {_TARGET} SELECT {', '.join(terms)}, nullif({corrects}, '')"
    row, step = f"({', '.join('?' * own.shape[1])})", (_PARAMETERS - len(shared)) // own.shape[1]
    for start in range(0, len(own), step):
        rows = own[start : start + step]
        cursor.execute(f"{select} FROM (VALUES {', '.join([row] * len(rows))})", shared + rows.ravel().tolist())


def _copy(cursor: Any, text: bytes) -> None:
    """\\x1e stands in no entry, so as the quote character it leaves every cell as it is."""
    options = f"FORMAT csv, DELIMITER E'\\x1f', QUOTE E'\\x1e', FORCE_NOT_NULL ({', '.join(STORED[:-1])})"
    with cursor.copy(f"COPY {_TARGET} FROM STDIN ({options})") as copy:
        copy.write(text)
