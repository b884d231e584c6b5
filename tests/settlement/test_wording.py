"""No message that can leave by the API or the console speaks of a command, a flag or one of our own files."""

import ast
import re

import pytest

from settlement.api.wording import API
from settlement.console.wording import CONSOLE
from tests.support.helpers import ROOT

DOORS = ("cli", "api", "console", "library", "library.py", "publishers", "demo.py")
ONLY_AT_A_TERMINAL = ("--db", "--out", "--port", "--role", "gascap keys", "gascap export", "gascap files", "--format")
ONLY_AT_A_TERMINAL += ("--dry-run",)
PIECES = ("gascap fetch", "--from", "get the published prices")  # of the one message that the last test asks for


def _text(node):
    if isinstance(node, ast.JoinedStr):
        text = "".join(each.value if isinstance(each, ast.Constant) else "x" for each in node.values)
        return text.replace("--x", "--shipper")
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def messages():
    for path in (*(ROOT / "auction").rglob("*.py"), *(ROOT / "settlement").rglob("*.py")):
        if not set(DOORS) & set(path.relative_to(ROOT).parts):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            parts = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            yield from (text for node in nodes if node not in parts | docstrings and " " in (text := _text(node)))


MESSAGES = [text for text in messages() if not any(word in text for word in ONLY_AT_A_TERMINAL + PIECES)]
OF_THE_TERMINAL = re.compile(r"`gascap |(?<![\w-])--[a-z]|(?<!like )(?<!mean )\b[a-z_]{2,}\.csv")


@pytest.mark.parametrize("words", [API, CONSOLE], ids=["api", "console"])
def test_every_message_is_put_in_the_doors_words(words):
    assert len(list(filter(OF_THE_TERMINAL.search, MESSAGES))) > 40
    assert [text for text in map(words, MESSAGES) if OF_THE_TERMINAL.search(text)] == []


def test_a_price_that_no_decision_covers(client):
    asked = {"direction": "exit", "product": "month", "start": "2040-01-01"}
    by_api = client.get("/v1/reserve-prices", params=asked | {"operator": "net4gas", "point": "tru"})
    for said in (by_api.text, client.get("/", params=asked | {"place": "net4gas/tru"}).text):
        assert "ENTSOG" in said and not OF_THE_TERMINAL.search(said)
