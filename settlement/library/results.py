"""What the library answers with."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from auction.errors import Findings
from auction.exact.derivation import Step, as_text
from auction.tables import notebooks
from settlement.documents.audit import comparison
from settlement.model.doubts import Doubt
from settlement.model.lines import COLUMNS, Amounts, statement_columns
from settlement.model.statement import frame, in_words, records, totals
from settlement.services.invoicing import listing
from settlement.services.invoicing.batches import Invoiced

_EXPLAINED = 10  # in a notebook


class Statement:
    """The lines that are due for some months."""

    def __init__(self, rows: Amounts, warnings: Sequence[str]) -> None:
        self._rows = rows
        self.warnings = tuple(warnings)

    def __len__(self) -> int:
        return len(self._rows)

    @cached_property
    def lines(self) -> pd.DataFrame:
        """With Decimal quantities and amounts."""
        return frame(self._rows, statement_columns(self._rows))

    @property
    def totals(self) -> dict[str, Decimal]:
        """By currency."""
        return totals(self._rows)

    def _repr_html_(self) -> str:
        first, columns = self._rows[np.arange(min(len(self), notebooks.ROWS_SHOWN))], statement_columns(self._rows)
        total = f"Total: {in_words(self.totals)}."
        return notebooks.table(records(first, columns), columns, len(self)) + notebooks.paragraphs(
            total, *self.warnings
        )


@dataclass(frozen=True)
class Explanation:
    """A statement line and the steps that arrive at its amount."""

    line: dict[str, Any]
    steps: tuple[Step, ...]

    @property
    def amount(self) -> Decimal:
        return Decimal(self.line["amount"])

    def _repr_html_(self) -> str:
        return notebooks.table([self.line], COLUMNS) + notebooks.Derivation(self.steps)._repr_html_()


class Explanations(list[Explanation]):
    def _repr_html_(self) -> str:
        more = [f"These are the first {_EXPLAINED} of {len(self):,}."] * (len(self) > _EXPLAINED)
        return "".join(each._repr_html_() for each in self[:_EXPLAINED]) + notebooks.paragraphs(*more)


@dataclass(frozen=True)
class Posting:
    run: int | None  # None in a preview
    statement: Statement
    posted: Statement  # the differences from what stood
    doubts: tuple[Doubt, ...] = ()

    def _repr_html_(self) -> str:
        said = "A preview. It would post:" if self.run is None else f"Run {self.run} posted:"
        return notebooks.paragraphs(*map(str, self.doubts), said) + self.posted._repr_html_()


@dataclass(frozen=True)
class Invoices:
    """`documents` has a row for each, as `gascap invoice` prints them, and `files` their contents by name."""

    documents: pd.DataFrame
    files: dict[str, bytes]
    doubts: tuple[Doubt, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class InvoiceAudit:
    """`differences` has the rows of `gascap audit invoice`, and is empty where the invoice is right."""

    agreeing: int
    differences: pd.DataFrame
    warnings: tuple[str, ...]


def invoices_of(done: Invoiced, drafts: bool, findings: Findings) -> Invoices:
    documents = as_frame(listing.as_listed(done.invoices, drafts=drafts), listing.COLUMNS)
    files = {file.name: file.content for file in done.documents}
    return Invoices(
        documents.assign(new=documents.number.isin(done.new)), files, tuple(done.doubts), tuple(findings.warnings)
    )


def audit_of(found: comparison.Comparison, findings: Findings) -> InvoiceAudit:
    columns = [*comparison.COLUMNS, "derivation"]
    rows = (
        dict.fromkeys(columns, "") | each.record() | {"derivation": as_text(each.steps)} for each in found.differing
    )
    return InvoiceAudit(found.agreeing, pd.DataFrame(rows, columns=columns), tuple(findings.warnings))


def as_frame(results: Sequence[object], columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame(map(vars, results), columns=list(columns))
