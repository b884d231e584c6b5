"""One ledger through the command line, the API and Python. Each call answers whether it was accepted."""

import contextlib
import io
import json
from itertools import count

from fastapi.testclient import TestClient

import auction
import settlement
from settlement.cli import main
from tests.settlement.conftest import bearer, make_keys, served


class Doors:
    def __init__(self, url, folder):
        self.url, self.folder, self.said, self._numbers = url, folder, "", count()
        self.ledger = settlement.Ledger(url)
        self.client = TestClient(served(url), headers=bearer(make_keys(url)["platform"]))

    def new_path(self, suffix=""):
        return self.folder / f"input{next(self._numbers)}{suffix}"

    def json_file(self, content):
        (path := self.new_path(".json")).write_text(json.dumps(content))
        return path

    def command(self, *words):
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as said:
            try:
                main([*map(str, words), "--db", self.url])
            except SystemExit as ended:
                status = ended.code or 0
        self.said = said.getvalue()
        assert status in (0, 2), self.said
        return status == 0

    def request(self, method, path, body=None):
        answer = self.client.request(method, f"/v1/{path}", json=body)
        self.said = answer.text
        assert answer.status_code < 500, self.said
        return answer.is_success

    def call(self, method, *arguments, **options):
        try:
            getattr(self.ledger, method)(*arguments, **options)
        except auction.InputError as error:
            self.said = str(error)
            return False
        return True

    def head(self):
        return len(self.ledger.runs())

    def close(self):
        self.ledger.close()
        self.client.app.state.server.ledger.close()
