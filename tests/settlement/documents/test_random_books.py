"""Settling, correcting, cancelling and invoicing at random. The documents are read back from their UBL."""

import random
from collections import Counter
from contextlib import closing
from xml.etree import ElementTree

import pandas as pd
import pytest

import settlement
from tests.settlement.documents.conftest import BUYER, SELLER
from tests.support.en16931 import breaches
from tests.support.helpers import F, czech, flow, half_up, index, slovak, sums

MONTH, SHIPPERS = "2019-04", ("alpha", "beta")
TREATMENTS = [("standard", "21"), ("standard", "9.5"), ("reverse_charge", ""), ("exempt", ""), ("export", "")]
PRICES = [index("ncg", "2019-04-09", "20.5"), index("eur_czk", "2019-04-08", "25.63")]
SELLERS = [  # the second gives its VAT in crowns too
    SELLER | {"peppol_id": "9929:CZ00000001", "iban": "CZ5100000000000000000019"},
    SELLER | {"peppol_id": "9929:CZ00000001", "party": "eustream", "prefix": "E"},
]


def drawn_tables(chance):
    bookings, flows, cuts = [], [], []
    for shipper in SHIPPERS:
        for name, row in (("w", czech()), ("x", czech(product="quarter")), ("s", slovak(start=f"{MONTH}-01"))):
            if capacity := chance.choice((0, 7, 7, 1000, chance.randint(1, 10**6))):
                own = {"booking": f"{name}-{shipper}", "shipper": shipper, "capacity": capacity}
                bookings.append(row | own | {"firmness": "interruptible"})
                if name == "s" and chance.random() < 0.5:
                    cuts.append({"booking": own["booking"], "gas_day": "2019-04-03", "available": 0, "allocated": 0})
        flows.append(flow(czech(shipper=shipper), "2019-04-09", chance.choice((0, 3, 6))))
    tables = {"bookings": bookings or [czech(capacity=0)], "flows": flows, "interruptions": cuts, "indices": PRICES}
    return {name: pd.DataFrame(rows) for name, rows in tables.items() if rows}


def drawn_buyer(chance, shipper):
    vat, rate = chance.choice(TREATMENTS)
    peppol_id = chance.choice(("", "9929:CZ00000019", "0088:7300010000001"))
    return BUYER | {"party": shipper, "vat": vat, "vat_rate": rate, "peppol_id": peppol_id}


def stated(path):
    """A document's net and VAT at each rate, and its VAT in the seller's currency, by whose it is."""
    root = ElementTree.parse(path).getroot()
    sign, found = -1 if root.tag.endswith("CreditNote") else 1, Counter()
    whose = tuple(each.text for each in root.findall(".//{*}PartyIdentification/{*}ID"))
    for line in root.findall("{*}InvoiceLine") + root.findall("{*}CreditNoteLine"):
        amount, quantity = F(line.findtext("{*}LineExtensionAmount")), line.find("*[@unitCode]").text
        assert half_up(F(quantity) * F(line.findtext(".//{*}PriceAmount"))) == amount
        found[*whose, "net", F(line.findtext(".//{*}Percent"))] += sign * amount
    for total in root.findall(".//{*}TaxSubtotal"):
        found[*whose, "vat", F(total.findtext(".//{*}Percent"))] += sign * F(total.findtext("{*}TaxAmount"))
    if root.find("{*}TaxCurrencyCode") is not None:
        found[*whose, "home", 0] += sign * F(root.findall("{*}TaxTotal")[1][0].text)
    return found


def check(ledger, out):
    billed = Counter()
    for path in out.glob("*.xml"):
        billed.update(stated(path))
    owed = sums(ledger.entries().to_dict("records"), "operator", "shipper")
    for whose in ((operator, shipper) for operator in ("net4gas", "eustream") for shipper in SHIPPERS):
        nets = {key[3]: net for key, net in billed.items() if key[:3] == (*whose, "net") and net}
        taxes = {key[3]: vat for key, vat in billed.items() if key[:3] == (*whose, "vat") and vat}
        assert sum(nets.values()) == owed.get(whose, 0) and len(nets) <= 1
        assert taxes == {rate: half_up(net * rate / 100) for rate, net in nets.items() if rate}
        home = half_up(sum(taxes.values()) * F("25.63")) if whose[0] == "eustream" else 0
        assert billed[*whose, "home", 0] == home
    for prefix in "NE":
        numbers = sorted(path.stem for path in out.glob(f"{prefix}-*.xml"))
        assert numbers == [f"{prefix}-{n:06}" for n in range(1, len(numbers) + 1)]


@pytest.mark.parametrize("seed", [2, 4])
def test_each_shippers_documents_add_up_to_its_ledger(tmp_path, seed):
    chance, out = random.Random(seed), tmp_path / "invoices"
    with closing(settlement.Ledger()) as ledger:
        ledger.add_parties(pd.DataFrame([*SELLERS, *(drawn_buyer(chance, name) for name in SHIPPERS)]))
        ledger.settle(drawn_tables(chance), MONTH)
        for _ in range(7):
            for action in chance.choices(("settle", "settle", "party", "cancel", "part"), k=2):
                issued = ledger.invoices().query("status == 'issued'").number.tolist()
                if action == "settle":
                    ledger.settle(drawn_tables(chance), MONTH)
                elif action == "party":
                    ledger.add_parties(pd.DataFrame([drawn_buyer(chance, chance.choice(SHIPPERS))]))
                elif action == "cancel" and issued:
                    ledger.cancel_invoice(chance.choice(issued), "A <slip> & #abc#", out=out)
                elif action == "part":
                    ledger.invoice(MONTH, out=out, shipper=chance.choice(list(ledger.entries().shipper)))
            ledger.invoice(MONTH, out=out)
            check(ledger, out)
        assert {"cancellation", "issued"} <= set(ledger.invoices().status) and ledger.replay().identical
    assert breaches(*out.glob("*.xml")) == []
