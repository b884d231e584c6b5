import html
import io
import re
import time

import openpyxl
import pytest
from playwright.sync_api import sync_playwright

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


class Browsing:
    """The console's forms over HTTP, as a browser would send them."""

    def __init__(self, client, root=""):
        self.client, self.root, self.get = client, root, client.get

    @property
    def token(self):
        return re.search(r'name="token" value="(.+?)"', self.get("/sign-in").text)[1]

    def post(self, path, files=(), **fields):
        parts = [("files", each if isinstance(each, tuple) else (each.name, each.read_bytes())) for each in files]
        return self.client.post(path, data={"token": self.token} | fields, files=parts or None)

    def sign_in(self, key, **fields):
        return self.post("/sign-in", key=key, **fields)

    def follow(self, answer):
        """To a job's page, once it has ended."""
        assert answer.status_code == 303, answer.text
        while "refresh" in (page := self.get(answer.headers["location"].removeprefix(self.root))).headers:
            time.sleep(0.05)
        return page

    def do(self, action, files=(), **fields):
        return self.follow(self.post(f"/do/{action}", files, **fields))

    def confirm(self, review, step="confirm"):
        return self.follow(self.post(re.search(rf'action="{self.root}(/jobs/[\w-]+/{step})"', review.text)[1]))


def text_of(page):
    """What a person reads in its main part."""
    main = page.text.partition("<main")[2].partition(">")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", main)).split())


def sheet_of(content):
    header, *rows = openpyxl.load_workbook(io.BytesIO(content)).active.values
    return [dict(zip(header, row, strict=True)) for row in rows]


@pytest.fixture
def visitor(client):
    client.headers.pop("authorization")
    return Browsing(client)


@pytest.fixture
def analyst(visitor, keys):
    visitor.sign_in(keys["analyst"])
    return visitor


@pytest.fixture
def open_page(chromium):
    """A page of Chromium that must ask for nothing from elsewhere, and complain of nothing."""
    strangers, complaints = [], []
    with sync_playwright() as browsers:
        browser = browsers.chromium.launch(executable_path=chromium, args=QUIET)

        def opened(address, width=1280):
            page = browser.new_page(base_url=address, viewport={"width": width, "height": 800})
            page.on("request", lambda sent: sent.url.startswith((address, "data:")) or strangers.append(sent.url))
            page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
            return page

        yield opened
    assert not strangers and not complaints
