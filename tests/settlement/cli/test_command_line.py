"""The command as a process: what it imports, and how it meets a terminal, a pipe and a locale."""

import os
import pty
import subprocess
import sys
from contextlib import suppress

from tests.support.helpers import czech
from tests.support.serving import GASCAP


def test_one_quote_imports_nothing_heavy():
    script = "import sys, contextlib, settlement.cli\n"
    script += "with contextlib.suppress(SystemExit): settlement.cli.main(sys.argv[1:])\n"
    script += "print({'numpy', 'pandas', 'pyarrow', 'sqlalchemy', 'fastapi'} & set(sys.modules))"
    quote = ["price", "net4gas", "tru", "exit", "year", "2019-01-01"]
    printed = subprocess.run([sys.executable, "-c", script, *quote], capture_output=True, text=True).stdout
    assert "3818.06" in printed and printed.endswith("set()\n")


def test_a_settlement_leaves_pandas_unimported_and_importable(tmp_path):
    script = "import sys, contextlib, settlement.cli\n"
    script += "for sys.argv[1:] in ['example', 'april'], ['settle', 'april', '--month', '2019-04']:\n"
    script += "    with contextlib.suppress(SystemExit): settlement.cli.main()\n"
    script += "print('pandas' in sys.modules, type(settlement.settle('april', '2019-04').lines).__name__)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=tmp_path)
    assert "Run 1 posted" in done.stderr and done.stdout.endswith("False DataFrame\n")


def test_progress_shows_on_a_terminal_and_not_in_a_pipe(folder):
    path = folder(bookings=[czech(shipper="Žofín")])
    command = [*GASCAP, "settle", path, "--month", "2019-04", "--dry-run", "--format", "csv"]
    piped = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert piped.stderr == b"Dry run: nothing was posted.\n" and "Žofín" in piped.stdout.decode()

    ours, theirs = pty.openpty()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env={"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while more := terminal.read(4096):
            shown += more
    assert b"Ordering the lines" in shown and process.communicate()[0] == piped.stdout


def test_example_never_writes_over_a_folder(gascap, example):
    (example / "bookings.csv").write_text("mine")
    assert "not empty" in gascap("example", example, status=2).err
    assert (example / "bookings.csv").read_text() == "mine"


def test_a_folder_settles_with_its_own_ledger_and_invoices_in_it(gascap, example, monkeypatch):
    monkeypatch.chdir(example)
    gascap("settle", ".", "--month", "2019-04")
    gascap("invoice", "--month", "2019-04", "--parties", "parties.csv")
    assert "posted nothing" in gascap("settle", ".", "--month", "2019-04").err
