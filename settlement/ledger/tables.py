"""The ledger's tables. Numbers are text, because SQLite would lose a Decimal's digits."""

from sqlalchemy import BigInteger, Column, Index, Integer, LargeBinary
from sqlmodel import Field, SQLModel

ID = BigInteger().with_variant(Integer, "sqlite")


class Content(SQLModel, table=True):
    """A file that a run read or issued, stored once under its SHA-256."""

    hash: str = Field(primary_key=True)
    content: bytes = Field(sa_type=LargeBinary)


class Run(SQLModel, table=True):
    """`hash` covers every other column, and through them the run's files, entries and records and the run before."""

    id: int = Field(sa_column=Column(ID, primary_key=True, autoincrement=False))
    kind: str  # settle, open, round, close, input or invoice
    subject: str = Field(index=True)  # the source, auction or table
    months: str
    recorded_at: str
    asked_by: str
    engine: str
    manifest: str  # JSON: what it read, and what it found that is no entry
    first_entry: int = Field(sa_column=Column(ID, nullable=False))
    entries: int = Field(sa_column=Column(ID, nullable=False))
    entries_hash: str
    records_hash: str
    previous: str
    hash: str


class Entry(SQLModel, table=True):
    """A change to a statement line. The entries of one line add up to what stands."""

    __table_args__ = (Index("ix_entry_line", "month", "shipper", "booking"),)

    id: int = Field(sa_column=Column(ID, primary_key=True, autoincrement=False))
    run: int = Field(sa_column=Column(ID, nullable=False))
    month: str
    operator: str
    shipper: str
    charge: str
    booking: str
    point: str
    site: str
    direction: str
    detail: str
    quantity: str
    quantity_unit: str
    amount: str
    currency: str
    corrects: int | None = Field(sa_column=Column(ID))


class Record(SQLModel, table=True):
    """Something that a run leaves for later ones: a booking, a row sent in, an invoice, or a month's inputs."""

    __table_args__ = (
        Index("ix_record_key", "kind", "key"),
        Index("ix_record_contract", "kind", "contract"),
        Index("ix_record_days", "kind", "last_day"),
    )

    run: int = Field(sa_column=Column(ID, primary_key=True))
    position: int = Field(sa_column=Column(ID, primary_key=True))
    kind: str
    key: str
    contract: str = ""
    first_day: str = ""
    last_day: str = ""
    content: str = "{}"  # JSON


class Key(SQLModel, table=True):
    """An API key. The one table that may change, when a key is revoked."""

    __tablename__ = "api_key"

    name: str = Field(primary_key=True)
    hash: str = Field(unique=True)
    role: str
    shipper: str | None
    created_at: str
    revoked_at: str | None = None
