"""The exchange rate at which an invoice gives its VAT in the seller's own currency."""

from collections.abc import Sequence
from datetime import date
from fractions import Fraction

from auction.errors import Findings, MissingIndex
from auction.exact.numbers import plain
from auction.indices.series import Indices
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer
from settlement.documents.invoices import Invoice, claim_day
from settlement.documents.vat import Conversion, HomeVat, converted, home_currency
from settlement.ledger.store import Store
from settlement.services import month_inputs

_RATE_WITHIN_DAYS = 7


class Exchange:
    """From the index values that stand for each month, with any `given` ones on top."""

    def __init__(self, store: Store, given: Layer, findings: Findings) -> None:
        self._store, self._given, self._findings = store, Layer(indices=given.indices), findings
        self._indices: dict[Month, Indices] = {}

    def home_vat(self, invoice: Invoice, earlier: Sequence[Invoice]) -> HomeVat | None:
        """A correction keeps the rate of its supply's first document."""
        if not Fraction(invoice.vat):
            return None
        known = [(each.vat, each.home_vat) for each in earlier if each.home_vat]
        conversion = known[0][1] if known else self._conversion(earlier[0] if earlier else invoice)
        return converted(invoice.vat, conversion, known) if conversion else None

    def _conversion(self, invoice: Invoice) -> Conversion | None:
        """At the day on which the VAT becomes chargeable: the supply's last, or an earlier invoice's."""
        month, country = Month.parse(invoice.month), invoice.seller.country
        day = min(claim_day(month, invoice.service), date.fromisoformat(invoice.issued))
        if not (currency := home_currency(country, day)):
            self._findings.warn(f"gascap does not know the currency of {country}, so the VAT is not given in it.")
        if not currency or currency == invoice.currency:
            return None
        (home, quoted), (own, also) = (self._for_a_euro(each, month, day) for each in (currency, invoice.currency))
        return Conversion(currency=currency, factor=str(home / own), quoted=" and ".join(filter(None, (quoted, also))))

    def _for_a_euro(self, currency: str, month: Month, day: date) -> tuple[Fraction, str]:
        if currency == "EUR":
            return Fraction(1), ""
        series, indices = f"eur_{currency.lower()}", self._indices_of(month)
        rates = filter(None, (indices.latest(name, day) for name in (series, f"ecb_{currency.lower()}")))
        if not (found := max(rates, key=lambda each: str(each.period), default=None)):  # on one day, the national one
            problem = f"the VAT must be given in the seller's currency too, and there is no {series} value by {day}"
            raise MissingIndex(problem, f"Add the row `{series},{day},VALUE` with `gascap indices add`")
        if isinstance(found.period, date) and (day - found.period).days > _RATE_WITHIN_DAYS:
            self._findings.warn(
                f"VAT due on {day} is converted at the {found.series} of {found.period}, the latest there is."
            )
        return found.value, f"{plain(found.value)} {currency} for 1 EUR on {found.period}"

    def _indices_of(self, month: Month) -> Indices:
        if month not in self._indices:
            store, before = self._store, self._store.next_run()
            manifest = month_inputs.plan(store, [month], before).manifest
            self._indices[month] = month_inputs.Stretch(store, manifest, [month], before, [self._given]).indices()
        return self._indices[month]
