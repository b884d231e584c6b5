"""The tariffs and index values of an auction: those in force when it opens, which its close keeps for its months."""

from collections.abc import Sequence

from auction.clearing.terms import Auction
from auction.errors import Findings
from auction.market.gasdays import Month
from auction.pricing.rulebook import Layer, Rulebook
from settlement.ledger.manifests import StoredLayer
from settlement.ledger.runs import Record
from settlement.ledger.store import Store
from settlement.services.month_inputs import Brought
from settlement.services.own_rules import file_of, rules_for, tariff_id
from settlement.services.record_kinds import TARIFF


def layers_now(store: Store, auction: Auction, brought: Brought) -> list[StoredLayer]:
    """The shipped files, those in force for its first month, and last what its caller's flags add to them."""
    month = Month.of(auction.start)
    rules = rules_for(store, [month], store.next_run())
    in_force, carried = rules.layers(month), len(rules.new)
    Rulebook.of(Layer.shipped(), Layer(brought.given.tariffs))  # refuses two files with one id
    (rules.give_once if brought.by_server else rules.give)(brought.given, [month])
    files = [(record.kind, file) for record in rules.new[carried:] if (file := file_of(record))]
    tariffs, indices = ([file for kind, file in files if (kind == TARIFF) == wanted] for wanted in (True, False))
    return [store.files.describe_layer(Layer.shipped()), *in_force, StoredLayer(tariffs=tariffs, indices=indices)]


def posting_layers(opened: Sequence[StoredLayer], now: Sequence[StoredLayer]) -> list[StoredLayer]:
    """The tariffs that it opened with. Index values that came since may let more months be priced."""
    later = [layer for layer in now[1:] if layer.indices and layer not in opened]
    return [*opened, *(layer.model_copy(update={"tariffs": []}) for layer in later)]


def layers_by_month(store: Store, months: Sequence[Month]) -> dict[str, list[StoredLayer]]:
    """The shipped files and those in force, as a settlement of each month would take them."""
    if not months:
        return {}
    rules, shipped = rules_for(store, months, store.next_run()), store.files.describe_layer(Layer.shipped())
    return {str(month): [shipped, *rules.layers(month)] for month in months}


def warn_of_other_tariffs(opened: Sequence[StoredLayer], now: Sequence[StoredLayer], findings: Findings) -> None:
    known = {file.sha256 for layer in opened for file in layer.tariffs}
    if names := [file.name for layer in now[1:] for file in layer.tariffs if file.sha256 not in known]:
        findings.warn(f"The auction keeps the tariffs that it opened with, and does not use {', '.join(names)}.")


def records_to_keep(
    store: Store, opened_in: int, flags: Sequence[StoredLayer], months: Sequence[Month]
) -> list[Record]:
    """What its flags gave stays in force for its months, but a tariff not over one that came after it opened."""
    rules, later = rules_for(store, months, store.next_run()), set()
    carried = len(rules.new)
    for month in months:
        later |= {record.key for record in rules.history(month) if record.kind == TARIFF and record.run > opened_in}
    for layer in map(store.files.layer, flags):
        rules.give(Layer(tuple(file for file in layer.tariffs if tariff_id(file) not in later), layer.indices), months)
    return rules.new[carried:]
