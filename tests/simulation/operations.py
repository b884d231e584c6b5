"""Each operation draws its input and a door. It gives the call, and the events that follow if that is accepted."""

from datetime import date, timedelta
from itertools import count

from tests.simulation.model import MONTHS, Event
from tests.support.helpers import EXAMPLE, czech, flow, index, sale, shipped, slovak, write_tables

SHIPPERS = ("alpha", "beta")


class Operations:
    def __init__(self, doors, model, chance, tariff_files):
        self.doors, self.model, self.chance, self.tariff_files = doors, model, chance, tariff_files
        self._serials = count(1)

    def _either(self, *calls):
        return self.chance.choice(calls)

    def _months(self):
        first = self.chance.randrange(len(MONTHS))
        months = MONTHS[first : first + self.chance.choice((1, 1, 2, 3))]
        return months, f"{months[0]}..{months[-1]}"

    def _booking(self, name=None):
        """eustream's quarters share a contract, whose term so runs across folders and the API."""
        serial, shipper = next(self._serials), self.chance.choice(SHIPPERS)
        cells = {"booking": name or f"b{serial}", "shipper": shipper, "capacity": str(20_000 + 7 * serial)}
        if self.chance.random() < 0.5:
            return czech(**cells, start=f"{self.chance.choice(MONTHS)}-01")
        return slovak(**cells, product="quarter", start=self.chance.choice(("2019-04-01", "2019-07-01")), contract="K")

    def _flow(self):
        """Each with a quantity of its own, as the very same row from two sources counts once."""
        day, booking = (
            f"{self.chance.choice(MONTHS)}-0{self.chance.randint(2, 3)}",
            czech(shipper=self.chance.choice(SHIPPERS)),
        )
        return {name: cell for name, cell in flow(booking, day, str(100 + next(self._serials))).items() if cell}

    def settle_folder(self, run):
        (months, span), source = self._months(), self.chance.choice(("default", "default", "east"))
        tables = {"bookings": [self._booking() for _ in range(3)], "flows": [self._flow(), self._flow()]}
        path, version = write_tables(self.doors.new_path(), **tables), self.chance.choice((None, None, None, 0, 1))
        tariffs = [] if version is None else [self.tariff_files[version]]
        flags = [word for each in tariffs for word in ("--tariffs", each)]
        call = self._either(
            lambda: self.doors.command("settle", path, "--month", span, "--source", source, *flags),
            lambda: self.doors.call("settle", path, span, source=source, tariffs=tariffs),
        )
        return call, [
            Event("folder", run, months, source, tables),
            *(Event("tariff", run, months, version) for _ in tariffs),
        ]

    def add_file(self, run):
        months, span = self._months()
        known = [row["booking"] for row in self.model.tables(months[0])["bookings"] if ":" not in row["booking"]]
        tables = {"bookings": [self._booking(self.chance.choice([None, *known]))], "flows": [self._flow()]}
        path = write_tables(self.doors.new_path(), **tables)
        call = self._either(
            lambda: self.doors.command("settle", path, "--add", "--month", span),
            lambda: self.doors.call("settle", path, span, add=True),
        )
        return call, [Event("added", run, months, "default", tables)]

    def settle_what_stands(self, run):
        (months, span), name = self._months(), f"run{next(self._serials)}"
        call = self._either(
            lambda: self.doors.command("settle", "--month", span),
            lambda: self.doors.call("settle", None, span),
            lambda: self.doors.request("POST", "runs", {"id": name, "month": span}),
        )
        return call, [Event("settled", run, months)]

    def send_row(self, run):
        table = self.chance.choice(("bookings", "flows"))
        row = self._booking() if table == "bookings" else self._flow()
        name = row.get("booking", f"f{next(self._serials)}")
        sent = row if table == "bookings" else row | {"id": name}
        return lambda: self.doors.request("POST", table, [sent]), [
            Event("row", run, name=f"{table}/{name}", tables={table: [row]})
        ]

    def withdraw_row(self, run):
        name = self.chance.choice([event.name for event in self.model.counting("row")] or ["flows/none"])
        return lambda: self.doors.request("DELETE", name), [Event("withdrawal", run, name=name)]

    def revise_index(self, run):
        serial, day = next(self._serials), f"{self.chance.choice(MONTHS)}-02"
        row = index("ncg", day, str(20 + serial % 9)) | {"published": str(date(2019, 8, 1) + timedelta(serial))}
        path = write_tables(self.doors.new_path(), values=[row]) / "values.csv"
        call = self._either(
            lambda: self.doors.command("indices", "add", path),
            lambda: self.doors.call("add_indices", path),
            lambda: self.doors.request("POST", "indices", [row | {"id": f"i{serial}"}]),
        )
        return call, [Event("index", run, tables={"indices": [row]})]

    def add_tariff(self, run):
        path = self.tariff_files[version := self.chance.randrange(2)]
        call = self._either(
            lambda: self.doors.command("tariffs", "add", path), lambda: self.doors.call("add_tariffs", path)
        )
        return call, [Event("tariff", run, name=version)]

    def remove_tariff(self, run):
        name = "net4gas-2019"
        call = self._either(
            lambda: self.doors.command("tariffs", "remove", name), lambda: self.doors.call("remove_tariff", name)
        )
        return call, [Event("tariff", run)]

    def run_auction(self, run):
        name, shipper, month = (
            f"a{(serial := next(self._serials))}",
            self.chance.choice(SHIPPERS),
            self.chance.choice(MONTHS),
        )
        terms = sale(name, {shipper: str(500 + serial)}, start=f"{month}-01")
        won = czech(booking=f"{name}:{shipper}:net4gas", shipper=shipper, start=terms["start"], capacity=500 + serial)
        path = self.doors.json_file(terms)
        call = self._either(
            lambda: self.doors.command("auction", "run", path),
            lambda: self.doors.call("run_auction", terms),
            lambda: self.doors.request("POST", "auctions", terms),
        )
        return call, [Event("win", run, (month,), name, {"bookings": [won]})]

    def cancel_auction(self, run):
        name = self.chance.choice([event.name for event in self.model.counting("win")] or ["none"])
        call = self._either(
            lambda: self.doors.command("auction", "cancel", name, "--reason", "void"),
            lambda: self.doors.call("cancel_auction", name, "void"),
        )
        return call, [Event("cancellation", run, name=name)]

    def undo(self, run):
        """Any of the last few runs, but never the first, which holds the gas prices."""
        target = max(2, run - self.chance.choice((1, 1, 1, 2, 2, 3, 5)))
        call = self._either(lambda: self.doors.command("undo", target), lambda: self.doors.call("undo", target))
        return call, [Event("undoing", run, name=target)]

    def close_month(self, run):
        month = self.chance.choice(MONTHS)
        call = self._either(
            lambda: self.doors.command("months", "close", month, "--strict"),
            lambda: self.doors.call("close_month", month, strict=True),
        )
        return call, [Event("closing", run, (month,))]

    def reopen_months(self, run):
        span = f"{MONTHS[0]}..{MONTHS[-1]}"
        call = self._either(
            lambda: self.doors.command("months", "reopen", span, "--reason", "late"),
            lambda: self.doors.call("reopen_month", span, "late"),
        )
        return call, [Event("reopening", run)]

    def set_credit(self, run):
        cells = self.chance.choice(SHIPPERS), self.chance.choice((300_000, 10**9)), "CZK"
        return self._either(
            lambda: self.doors.command("credit", "set", *cells), lambda: self.doors.call("set_credit", *cells)
        ), []

    def invoice(self, run):
        month, parties, out = self.chance.choice(MONTHS), EXAMPLE / "parties.csv", self.doors.folder / "invoices"
        call = self._either(
            lambda: self.doors.command("invoice", "--month", month, "--parties", parties, "--out", out),
            lambda: self.doors.call("invoice", month, parties),
        )
        return call, []

    def cancel_invoice(self, run):
        number = self.chance.choice(
            self.doors.ledger.invoices().query("status == 'issued'").number.tolist() or ["none"]
        )
        call = self._either(
            lambda: self.doors.command(
                "invoices", "cancel", number, "--reason", "void", "--out", self.doors.new_path()
            ),
            lambda: self.doors.call("cancel_invoice", number, "void"),
        )
        return call, []


WEIGHTS = {
    "settle_folder": 5,
    "add_file": 3,
    "settle_what_stands": 3,
    "send_row": 4,
    "withdraw_row": 2,
    "undo": 5,
    "revise_index": 2,
    "add_tariff": 1,
    "remove_tariff": 1,
    "run_auction": 3,
    "cancel_auction": 2,
    "close_month": 1,
    "reopen_months": 2,
    "set_credit": 1,
    "invoice": 2,
    "cancel_invoice": 1,
}


def write_tariffs(folder):
    paths = [folder / f"tariff{rate}.toml" for rate in (3600, 4800)]
    for path in paths:
        path.write_text(shipped("net4gas-2019", "2991.43", path.stem[-4:]), encoding="utf-8")
    return paths
