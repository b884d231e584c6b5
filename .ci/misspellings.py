"""Shows that a misspelt column fails the type checker: in a copy of the source, every use of one in a charge is."""

import ast
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import settlement.charges.engine  # noqa: F401  (declares every charge's tables)
from auction.exact.rows import Rows

ROOT = Path(__file__).parent.parent


def columns(table: type[Rows]) -> set[str]:
    return set(table.column_types()).union(*map(columns, table.__subclasses__()))


def is_table(node: ast.expr) -> bool:
    return isinstance(node, ast.Name) and node.id not in ("billing", "month", "decision", "rule")


def misspell(path: Path, names: set[str], done: dict[str, str]) -> None:
    """Each gets a spelling of its own, so that one run of mypy answers for them all."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and node.attr in names and is_table(node.value):
            spelling = f"{node.attr}_{len(done)}x"
            done[spelling], node.attr = f"{path.parent.name}/{path.name}:{node.lineno} {ast.unparse(node)}", spelling
    path.write_text(ast.unparse(tree), encoding="utf-8")


def main() -> None:
    misspelt: dict[str, str] = {}
    with tempfile.TemporaryDirectory() as folder:
        for package in ("auction", "settlement"):
            shutil.copytree(ROOT / package, Path(folder, package))
        for path in Path(folder, "settlement", "charges").rglob("*.py"):
            misspell(path, columns(Rows), misspelt)
        command = [sys.executable, "-m", "mypy", "--config-file", ROOT / "pyproject.toml", "-p", "settlement.charges"]
        errors = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    missed = [place for spelling, place in misspelt.items() if f'"{spelling}"' not in errors]
    print(f"mypy refuses {len(misspelt) - len(missed)} of {len(misspelt)} misspelt columns.", *missed, sep="\n")
    sys.exit(bool(missed) or not misspelt)


if __name__ == "__main__":
    main()
