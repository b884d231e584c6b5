"""Checking an operator's invoice against our lines, from a folder or from the ledger."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from auction.errors import Findings, InputError
from auction.market.gasdays import Month
from auction.market.names import own_name, slug
from auction.pricing.rulebook import Layer, Rulebook
from auction.tables.files import File
from auction.tariffs.catalogue import Catalogue
from settlement.documents.audit import matching, tables
from settlement.documents.audit.comparison import Comparison, Names
from settlement.documents.audit.received import Named, Received, is_xml, read_ubl
from settlement.documents.audit.sums import wrong_sums
from settlement.documents.parties import Party
from settlement.model.inputs import Watch
from settlement.model.lines import added_up
from settlement.model.sources import Source
from settlement.model.statement import Entry, ExplainedLine, each_entry, each_line, explained
from settlement.services import live_rules
from settlement.services.access import LedgerAccess
from settlement.services.dry_runs import dry_run
from settlement.services.explaining import derivations
from settlement.services.invoicing.parties import list_parties


@dataclass(frozen=True)
class Asked:
    """An invoice's files, and whose and which month's it is where they do not say."""

    files: Sequence[File]
    month: str | None = None
    operator: str | None = None
    shipper: str | None = None

    def names(self) -> Names:
        return {name: own_name(getattr(self, name) or "") for name in ("month", "operator", "shipper")}


@dataclass(frozen=True)
class _Ours:
    lines: list[ExplainedLine]
    tariffs: Catalogue
    entries: list[Entry] = field(default_factory=list)  # only a ledger has these two
    parties: Sequence[Party] = ()


_Finder = Callable[[Sequence[Month], set[str]], _Ours]  # of some months, and of some shippers or all


def audit_by_folder(source: Source, asked: Asked, findings: Findings) -> Comparison:
    def find(months: Sequence[Month], shippers: set[str]) -> _Ours:
        lines = dry_run(source, months, findings, Watch(min(shippers) if len(shippers) == 1 else None))
        lines = lines[lines.shipper.among(*shippers)] if shippers else lines  # a buyer's seller is watched too
        layers = Layer.shipped(), Layer(source.own.tariffs), Layer(source.given.tariffs)
        return _Ours(explained(lines), Rulebook.of(*layers).tariffs)

    return _audit(asked, find, findings)


def audit_by_ledger(access: LedgerAccess, asked: Asked, given: Layer) -> Comparison:
    """Each line as it stands, with the derivation of its latest entry."""

    def find(months: Sequence[Month], shippers: set[str]) -> _Ours:
        with access.reading() as store:
            posted = store.entries(month=list(map(str, months)), shipper=sorted(shippers) or None)
            lines = added_up(posted)
            latest = derivations(store, posted[posted.entry.searchsorted(lines.entry)])
            tariffs = live_rules.rulebook_in(store, store.next_run(), given, Findings()).tariffs
        pairs = zip(each_line(lines), latest, strict=True)
        ours = [ExplainedLine(line, each.particulars, each.steps) for line, each in pairs]
        return _Ours(ours, tariffs, each_entry(posted), list_parties(access))

    return _audit(asked, find, access.findings, "Post them, or name the inputs with --folder")


def _audit(asked: Asked, find: _Finder, findings: Findings, if_none: str = "") -> Comparison:
    if len(kinds := set(map(is_xml, asked.files))) != 1:
        raise InputError("give either UBL files or tables", "Audit the two kinds apart")
    if True in kinds:
        return _audit_ubl(list(map(read_ubl, asked.files)), asked.names(), find, findings)
    theirs = tables.read_lines(asked.files, asked.names(), findings)
    if not (ours := find(theirs.months(), theirs.named("shipper"))).lines and if_none:
        raise InputError("the ledger has no entries for the invoice's months", if_none)
    return tables.compare(theirs, ours.lines, ours.tariffs)


def _audit_ubl(documents: Sequence[Received], given: Names, find: _Finder, findings: Findings) -> Comparison:
    _require_one_account(documents)
    billed = [each for document in documents for each in _billed(document, given["month"])]
    months = sorted({Month.parse(each.names["month"]) for each in billed})
    ours = find(months, {given["shipper"]} - {""})
    lines = [each for each in ours.lines if each.line.currency == documents[0].currency]
    for role, named in (("operator", documents[0].seller), ("shipper", documents[0].buyer)):
        known = ours.tariffs.operators.get(given[role]) if role == "operator" else None
        lines = _of_the_party(role, known or given[role], named, lines, ours.parties)
    if not lines:
        findings.warn(f"We have no lines for these parties in {', '.join(map(str, months)) or 'its months'}.")
    operator = ours.tariffs.operators.get(lines[0].line.operator) if lines else None
    found = matching.match(
        billed, lines, ours.tariffs.operator(operator) if operator else None, _history(documents, ours)
    )
    comparison = Comparison.of(found, [wrong for each in documents for wrong in wrong_sums(each)])
    if comparison.differing and all(each.corrects for each in documents) and not ours.entries:
        findings.warn("A correction may give only a difference. Name the invoice that it corrects before it.")
    return comparison


def _require_one_account(documents: Sequence[Received]) -> None:
    if len({(each.seller.vat_id, each.buyer.id or each.buyer.vat_id, each.currency) for each in documents}) > 1:
        raise InputError("these documents are not between the same two parties", "Audit each pair's apart")
    if len({each.number for each in documents}) < len(documents):
        raise InputError("two of these documents have the same number", "Name each once")


def _billed(document: Received, given: str) -> list[matching.Billed]:
    """A line's own period may be its whole product's, so the document's comes first."""
    found = []
    for line in (*document.lines, *document.adjustments):
        if not (month := given or document.month or line.month):
            raise InputError(f"{document.number} does not say which month it bills", "Give it with --month")
        found.append(matching.Billed(line, {"month": str(Month.parse(str(month)))}))
    return found


def _of_the_party(
    role: str, given: str, named: Named, lines: Sequence[ExplainedLine], parties: Sequence[Party]
) -> list[ExplainedLine]:
    """By the option, else by the document's id, VAT number or name for it, else the only one that we have."""
    ours = {getattr(each.line, role) for each in lines}
    standing = [row.party for row in parties if row.vat_id and row.vat_id == named.vat_id.replace(" ", "")]
    by_name = [name for name in ours if f"-{slug(name)}-" in f"-{slug(named.name)}-"]
    guesses = [given] if given else [named.id, *standing, *by_name[: len(by_name) == 1]]
    found = next((guess for guess in guesses if guess in ours), None)
    if not found and not given and len(ours) > 1:
        raise InputError(f"our lines are of more than one {role}", f"Say whose invoice it is with --{role}")
    return [each for each in lines if getattr(each.line, role) == found or not (found or given)]


def _history(documents: Sequence[Received], ours: _Ours) -> matching.History | None:
    if not all(each.corrects for each in documents):
        return None
    found = dict[tuple[str, ...], list[Entry]]()
    for entry in ours.entries:
        found.setdefault(entry.key, []).append(entry)
    return found
