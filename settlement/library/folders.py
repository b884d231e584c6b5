"""The jobs on one folder, which need no database."""

import os
from collections.abc import Mapping, Sequence

import pandas as pd

from auction.errors import Findings
from auction.market.gasdays import parse_months
from auction.pricing.rulebook import Layer, Places
from auction.tables.files import File, PathLike, Style
from auction.tables.notebooks import Derivation
from settlement.inputs.sources import from_frames, read_folder
from settlement.library.results import (
    Explanation,
    Explanations,
    InvoiceAudit,
    Statement,
    as_frame,
    audit_of,
)
from settlement.model.inputs import Watch
from settlement.model.sources import DEFAULT_SOURCE, Source
from settlement.services import (
    dry_runs,
    readings,
)
from settlement.services.invoice_audit import Asked, audit_by_folder

# A folder, a workbook, DataFrames by table name, or the one DataFrame of bookings.
Tables = PathLike | Mapping[str, pd.DataFrame] | pd.DataFrame


def source_of(
    tables: Tables,
    tariffs: Places,
    indices: Places,
    style: Mapping[str, str],
    name: str = DEFAULT_SOURCE,
    adds: bool = False,
) -> Source:
    given = Layer.given(tariffs, indices, Style(**style))
    if isinstance(tables, pd.DataFrame):
        tables = {"bookings": tables}
    if isinstance(tables, Mapping):
        return from_frames(tables, given, name, adds=adds)
    return read_folder(tables, given, Style(**style), name, adds=adds)


def settle(tables: Tables, month: str, *, tariffs: Places = (), indices: Places = (), **style: str) -> Statement:
    """The lines due for `2019-01` or `2019-01..2019-12`, with no database.

    `style` takes `decimal`, `dates` and `encoding`, for files that leave them ambiguous.
    """
    source, findings = source_of(tables, tariffs, indices, style), Findings()
    return Statement(dry_runs.dry_run(source, parse_months(month), findings), findings.warnings)


def explain(
    tables: Tables,
    month: str,
    *,
    booking: str | None = None,
    shipper: str | None = None,
    charge: str | None = None,
    tariffs: Places = (),
    indices: Places = (),
    **style: str,
) -> list[Explanation]:
    """The derivation of each line that matches."""
    source = source_of(tables, tariffs, indices, style)
    found = dry_runs.explain_folder(source, parse_months(month), Watch(shipper, booking), charge, Findings())
    return Explanations(Explanation(each.record(), Derivation(each.steps)) for each in found)


def reading_costs(
    tables: Tables, month: str, *, tariffs: Places = (), indices: Places = (), **style: str
) -> pd.DataFrame:
    """Each reading that the lines rely on, as `gascap readings` lists them."""
    source = source_of(tables, tariffs, indices, style)
    return as_frame(readings.costs_in_folder(source, parse_months(month), Findings()), readings.COLUMNS)


def audit_invoice(
    invoice: PathLike | Sequence[PathLike],
    tables: Tables,
    *,
    month: str | None = None,
    operator: str | None = None,
    shipper: str | None = None,
    tariffs: Places = (),
    indices: Places = (),
    **style: str,
) -> InvoiceAudit:
    """An operator's invoice, as UBL or as a table, against the lines that the tables give."""
    asked, findings = Asked(files_at(invoice, style), month, operator, shipper), Findings()
    return audit_of(audit_by_folder(source_of(tables, tariffs, indices, style), asked, findings), findings)


def files_at(paths: PathLike | Sequence[PathLike], style: Mapping[str, str]) -> list[File]:
    return [File.read(path, Style(**style)) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
