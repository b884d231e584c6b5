"""The parties that stand in a ledger, and which of them a document names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pydantic import BaseModel

from auction.errors import Findings, InputError, NotFound
from auction.market.names import own_name
from auction.tables.files import File
from settlement.documents.invoices import Invoice
from settlement.documents.parties import Parties, Party, read_parties
from settlement.documents.vat import vat_on
from settlement.ledger.manifests import FilesManifest, Manifest
from settlement.ledger.runs import Record, canonical
from settlement.ledger.store import Store
from settlement.model.doubts import Doubt
from settlement.services import first_release
from settlement.services.access import LedgerAccess
from settlement.services.doubts.amounts import listed
from settlement.services.invoicing.bills import Bill
from settlement.services.ledger_rows import Row, as_file
from settlement.services.record_kinds import INVOICE, PARTY
from settlement.services.row_checks import in_request

_SENT = "sent: "
_TREATMENT = ("vat", "vat_rate", "vat_reason")


class _Rows(BaseModel):
    """All of one party's, so that a new table can also take a row away."""

    rows: list[Party]


@dataclass(frozen=True)
class Sides:
    seller: Party
    buyer: Party


def _standing(store: Store) -> dict[str, list[Party]]:
    found = _named_by_the_first_release(store)
    for record in store.records(PARTY):
        found.pop(record.key, None)
        found[record.key] = record.read(_Rows).rows
    return found


def _named_by_the_first_release(store: Store) -> dict[str, list[Party]]:
    """It kept parties only on its invoices. Each stands as its last invoice had it."""
    runs = {run.id for run in first_release.runs(store, "invoice")}
    invoices = [record.read(Invoice) for record in store.records(INVOICE) if record.run in runs] if runs else []
    found = dict[str, dict[str, Party]]()
    for party in (party for each in invoices for party in (each.seller, each.buyer)):
        found.setdefault(party.party, {})[party.operator] = party
    return {name: list(rows.values()) for name, rows in found.items()}


def parties_with(store: Store, given: Sequence[Party], findings: Findings) -> tuple[Parties, list[Record]]:
    """What stands, with the `given` rows in place of their parties' earlier ones, and the records that keep them."""
    standing, new, records, changed = _standing(store), dict[str, list[Party]](), [], []
    for row in given:
        new.setdefault(row.party, []).append(row.model_copy(update={"file": ""}) if row.file.startswith(_SENT) else row)
    for name, rows in new.items():
        if [row.cells() for row in rows] != [row.cells() for row in standing.get(name, [])]:
            records.append(Record(PARTY, name, canonical(_Rows(rows=rows))))
            changed += [name] if name in standing else []
    if changed:
        findings.warn(f"{given[0].file} changes what the ledger had for {listed(changed)}.")
    kept = (row for name, rows in standing.items() if name not in new for row in rows)
    return Parties([*kept, *given]), records


def standing_rows(store: Store) -> list[Party]:
    return [row for _, rows in sorted(_standing(store).items()) for row in rows]


def list_parties(access: LedgerAccess) -> list[Party]:
    with access.reading() as store:
        return standing_rows(store)


def add_parties(access: LedgerAccess, file: File, reason: str = "") -> int | None:
    """The answer is the run, or None if the ledger had it all."""
    if not (given := read_parties(file, access.findings)):
        raise InputError("holds no parties", "Add their rows", file=file.name)
    access.findings.errors += [error for row in given for error in row.rejections()]
    access.findings.raise_any()
    with access.writing() as store:
        if not (records := parties_with(store, given, access.findings)[1]):
            return None
        manifest = FilesManifest(added=[store.files.describe(file)], reason=reason)
        new = {record.key for record in records}
        access.weigh([doubt for row in given if row.party in new for doubt in row.doubts()], manifest)
        return store.append("parties", "", manifest, records=records).id


def send_parties(access: LedgerAccess, rows: Sequence[Row]) -> int | None:
    """As `add_parties`, for the rows of a request."""
    try:
        return add_parties(access, as_file("parties", rows, _SENT))
    except InputError as error:
        ours, positions = f"{_SENT}parties.csv", range(len(rows))
        raise error.of(in_request(each, positions) if each.file == ours else each for each in error.faults) from None


def withdraw_party(access: LedgerAccess, party: str, reason: str = "") -> int | None:
    """Its issued documents keep it. The answer is the run, or None if it was withdrawn already."""
    access.require_ledger()
    with access.writing() as store:
        if (rows := _standing(store).get(party := own_name(party))) is None:
            raise NotFound("no such party", "`gascap parties list` shows them", column="party", value=party)
        records = [Record(PARTY, party, canonical(_Rows(rows=[])))]
        return store.append("parties", party, Manifest(reason=reason), records=records).id if rows else None


def sides_of(bill: Bill, parties: Parties, findings: Findings) -> Sides:
    """A correction goes to the party of the supply's first document, under that document's VAT treatment."""
    _, operator, shipper, _ = bill.supply
    if not bill.earlier:
        return _accepted(parties.seller(operator), parties.buyer(shipper, operator))
    first, today = bill.earlier[0], parties.buyer_row(shipper, operator)
    buyer = _under_its_treatment(_brought_up_to_date(first.buyer, today), first)
    if today and today.vat and (vat_on("", today), today.vat_id) != (vat_on("", buyer), buyer.vat_id):
        findings.warn(
            f"The correction of {first.number} keeps its VAT number and treatment, and not those that {shipper} has "
            f"now. To change them, use `gascap invoices cancel {first.number}`."
        )
    return _accepted(_brought_up_to_date(first.seller, parties.seller_row(operator)), buyer)


def sides_of_cancellation(cancelled: Invoice, parties: Parties) -> Sides:
    """It goes to whoever got the cancelled document, who may be the wrong party."""
    buyer, today = cancelled.buyer, parties.buyer_row(cancelled.shipper, cancelled.operator)
    if today and any(buyer.rejections()):
        buyer = _under_its_treatment(today, cancelled)
    return _accepted(_brought_up_to_date(cancelled.seller, parties.seller_row(cancelled.operator)), buyer)


def _brought_up_to_date(then: Party, today: Party | None) -> Party:
    """A party may move or be renamed. With another VAT number it is someone else, unless the old row was invalid."""
    same = today and today.vat_id == then.vat_id and (then.vat_id or today.name == then.name)
    return today if today and (same or any(then.rejections())) else then


def _under_its_treatment(buyer: Party, invoice: Invoice) -> Party:
    kept = {name: getattr(invoice.buyer, name) for name in _TREATMENT}
    return buyer.model_copy(update=kept | {"vat_id": buyer.vat_id or invoice.buyer.vat_id})


def _accepted(seller: Party, buyer: Party) -> Sides:
    if errors := [*seller.rejections(), *buyer.rejections()]:
        raise InputError.of(fault for error in errors for fault in error.faults)
    return Sides(seller, buyer)


def doubts_about(invoices: Sequence[Invoice]) -> Iterator[Doubt]:
    parties = dict.fromkeys(party for each in invoices for party in (each.seller, each.buyer))
    yield from {doubt.text: doubt for party in parties for doubt in party.doubts()}.values()
