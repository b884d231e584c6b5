"""The README and the docs are true: their commands run, and what they point at exists."""

import ast
import json
import os
import pkgutil
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import auction
from auction.market.readings import READINGS
from settlement.inputs.columns import COLUMNS
from tests.support.helpers import ROOT
from tests.support.serving import serving

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
SET_UP = ("make ", "pip install ")  # .ci/run runs these; from in here they would call themselves


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "(?:sh|python)")])
def test_every_command_runs_in_an_empty_folder(page, tmp_path, gascap):
    """A plain gascap command runs in this process, for speed, unless it is the README's. The rest go to a shell."""
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "no_proxy": "127.0.0.1",
    }

    def run(*command):
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    lines = [found[0] for found in re.finditer(r".*<<'?(\w+)'?\n(?s:.*?)\n\1$|.+", "".join(blocks(page, "sh")), re.M)]
    for target in re.findall(r"^make (\w+)", "\n".join(lines), re.M):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()
    with ExitStack() as server:
        address = ""
        for line in (line for line in lines if not line.startswith(SET_UP)):
            if line.startswith("gascap serve"):
                address, _ = server.enter_context(serving("sqlite:///gascap.db", tmp_path / "log"))
            elif line.startswith("KEY="):
                environment["KEY"] = run("bash", "-eo", "pipefail", "-c", f'{line}; echo "$KEY"').strip()
            elif page != "README.md" and re.fullmatch(r"gascap [^|<>$*&;]*", line):
                gascap(*shlex.split(line, comments=True)[1:])
            else:
                run("bash", "-eo", "pipefail", "-c", line.replace("http://127.0.0.1:8000", address))
    for program in blocks(page, "python"):
        run(sys.executable, "-c", program)


def test_the_notebook_runs_and_each_cell_shows_a_table():
    names, cells = {}, json.loads((ROOT / "docs" / "shipper.ipynb").read_text(encoding="utf-8"))["cells"]
    for cell in (each for each in cells if each["cell_type"] == "code"):
        *statements, shown = ast.parse("".join(cell["source"])).body
        exec(compile(ast.Module(statements, []), "cell", "exec"), names)
        assert "<table" in eval(ast.unparse(shown), names)._repr_html_()


def test_the_benchmark_runs():
    """On a toy month, so it is not asked whether its bars hold."""
    sizes = ["--bookings", "200", "--repeats", "1", "--months", "2"]
    command = [sys.executable, "-m", "bench.run", "old_ledger", "--sqlite-only", *sizes]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert "SQLite: the list of months in month 2 ÷ in month 1" in result.stdout, result.stderr


def test_the_sample_tariff_and_auction(tmp_path):
    (tmp_path / "sample.toml").write_text(blocks("tariffs.md", "toml")[0])
    quote = auction.price("example", "border", "entry", "month", "2026-01-01", tariffs="sample.toml")
    assert str(quote.reserve_price) == "0.93"  # 7.3 × 1.25 × 1.2 × 31 ÷ 365
    (tmp_path / "sample.json").write_text(blocks("auctions.md", "json")[0])
    assert [each["demand"] for each in auction.clear("sample.json")["rounds"]] == ["130000", "115000"]


def test_every_reading_and_every_column_is_documented():
    assert dict(re.findall(r"^\| `([a-z0-9]+-\S+|instalments)` \| (.*) \|$", text_of("rules.md"), re.M)) == READINGS
    for table, columns in COLUMNS.items():
        row = re.search(rf"^\| `{table}` \| (.*) \|$", text_of("files.md"), re.M)[1]
        assert set(re.findall(r"\w+", row)) == {column.name for column in columns}


def anchors_in(path):
    headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_headings_and_modules_exist():
    for page, path in PAGES.items():
        for link, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
            target = path.parent / link if link else path
            assert target.exists() and (not anchor or anchor in anchors_in(target)), (page, link, anchor)
    for module in re.findall(r"`(\S+\.py)`", text_of("decisions.md")):
        assert (ROOT / "auction" / module).exists() or (ROOT / "settlement" / module).exists(), module


def test_the_functions_that_the_architecture_names_exist():
    names = re.findall(r"`((?:auction|settlement)\.[\w.]+)`", text_of("architecture.md"))
    assert len(names) > 10 and all(callable(pkgutil.resolve_name(name)) for name in names)
