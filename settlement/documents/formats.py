"""An invoice's three files: printable HTML, a workbook, and UBL under EN 16931 or Peppol BIS Billing 3.0."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from html import escape

import jinja2
from markupsafe import Markup

from auction.exact.derivation import Step
from auction.tables.files import File
from settlement.documents import ubl
from settlement.documents.identifiers import country_name
from settlement.documents.invoices import Invoice
from settlement.documents.items import Item, trimmed
from settlement.documents.vat import by_category, vat_on
from settlement.documents.workbook import workbook

DRAFT = "DRAFT-"  # leads the number of a preview
SUFFIXES = ("html", "xlsx", "xml")

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("settlement.documents"),
    autoescape=True,
    auto_reload=False,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def _as_rows(steps: Sequence[Step]) -> Markup:
    """The bulk of a large invoice, which the template would take three times as long over."""
    rows = []
    for step in steps:
        details = step.formula, step.source, step.reading and f"Reading: {step.reading}"
        small = "".join([f" <small>{escape(detail)}</small>" for detail in details if detail])
        rows.append(f'<tr><td>{escape(step.label)}{small} <td class="number">{escape(f"{step.value} {step.unit}")}')
    return Markup("\n    ".join(rows))


_TEMPLATES.filters["as_rows"] = _as_rows
_TEMPLATES.filters |= {"grouped": lambda number: f"{Decimal(number):,f}", "trimmed": trimmed, "country": country_name}


def documents(invoice: Invoice, items: Sequence[Item], *, draft: bool = False) -> list[File]:
    notice = "Draft. This is not an invoice: do not send it, book it or pay it." if draft else ""
    if invoice.cancels:
        notice = f"{notice} This cancels {invoice.corrects} in full.".strip()
    shown = vars(invoice) | {"items": items, "notice": notice, "draft": draft}
    page = _TEMPLATES.get_template("invoice.html").render(shown, vat_on=partial(vat_on, buyer=invoice.buyer))
    message = _TEMPLATES.get_template("invoice.xml").render(
        shown,
        taxes=by_category(invoice.taxes),
        lines=[ubl.line_of(item, invoice) for item in items],
        signed=partial(ubl.signed, invoice),
    )
    contents = page.encode(), workbook(invoice, items, notice), message.encode()
    return [File(f"{invoice.number}.{suffix}", content) for suffix, content in zip(SUFFIXES, contents, strict=True)]
