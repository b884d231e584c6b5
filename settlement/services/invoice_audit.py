"""Checking an operator's invoice against our lines, from a folder or from the ledger."""

from auction.errors import Findings, InputError
from auction.tariffs.catalogue import Catalogue
from settlement.documents.audit.comparison import Comparison, TheirLines, compare
from settlement.model.inputs import Watch
from settlement.model.lines import added_up
from settlement.model.sources import Source
from settlement.model.statement import ExplainedLine, each_line, explained
from settlement.services.access import LedgerAccess
from settlement.services.dry_runs import dry_run
from settlement.services.explaining import derivations


def audit_by_folder(source: Source, theirs: TheirLines, tariffs: Catalogue, findings: Findings) -> Comparison:
    shippers = theirs.named("shipper")
    watch = Watch(min(shippers) if len(shippers) == 1 else None)
    return compare(theirs, explained(dry_run(source, theirs.months(), findings, watch)), tariffs)


def audit_by_ledger(access: LedgerAccess, theirs: TheirLines, tariffs: Catalogue) -> Comparison:
    """Each line as it stands, with the derivation of its latest entry."""
    with access.reading() as store:
        posted = store.entries(month=sorted(theirs.named("month")), shipper=sorted(theirs.named("shipper")) or None)
        if not posted:
            remedy = "Post them, or name the inputs with --folder"
            raise InputError("the ledger has no entries for the invoice's months", remedy)
        lines = added_up(posted)
        latest = derivations(store, posted[posted.entry.searchsorted(lines.entry)])
    pairs = zip(each_line(lines), latest, strict=True)
    ours = [ExplainedLine(line, each.particulars, each.steps) for line, each in pairs]
    return compare(theirs, ours, tariffs)
