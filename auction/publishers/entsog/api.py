"""An operator's tariffs from ENTSOG's public API. This is the only module that reaches the network.

What it assumes comes from the sources of the API's public clients: rows come in pages by `limit` and `offset`, a short
page need not be the last, and no rows at all are answered with 404.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from http import HTTPStatus
from http.client import HTTPException
from time import sleep
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import ProxyHandler, Request, build_opener

from auction import limits
from auction.errors import InputError
from auction.market.names import fold
from auction.tables.files import File
from auction.tables.json_rows import Row, rows_in
from auction.tables.writer import as_json
from auction.version import VERSION

URL = "https://transparency.entsog.eu/api/v1"
PAGE = 1_000  # rows
_ENDPOINT = "tariffsfulls"
_RETRIED = (408, 429, 500, 502, 503, 504)
_LONGEST_WAIT = 60  # seconds
_MOST_PAGES = 500


@dataclass(frozen=True)
class Service:
    url: str = URL
    timeout: float = 70  # seconds; the platform gives a query 60
    retries: int = 4

    def page(self, query: dict[str, object]) -> list[Row]:
        address = self.url.rstrip("/")
        if urlsplit(address).scheme not in ("http", "https") or "?" in address:
            raise InputError("not the address of an API", f"Write it like {URL}", column="url", value=self.url)
        address += "" if address.lower().endswith(_ENDPOINT) else f"/{_ENDPOINT}"
        for attempt in range(self.retries + 1):
            try:
                return self._get(f"{address}?{urlencode(query)}")
            except (OSError, HTTPException, ValueError) as error:
                failure, wait = _failure(error, attempt)
            if wait is None or attempt == self.retries:
                break
            sleep(wait)
        tries = f"{attempt + 1} tries" if attempt else "one try"
        raise InputError(f"{address} failed after {tries}: {failure}", "Nothing was written. Try again later")

    def _get(self, address: str) -> list[Row]:
        local = urlsplit(address).hostname in ("localhost", "127.0.0.1", "::1")
        opener = build_opener(ProxyHandler({} if local else None))
        request = Request(address, headers={"Accept": "application/json", "User-Agent": f"gascap/{VERSION}"})
        try:
            with opener.open(request, timeout=self.timeout) as answer:
                return rows_in(answer.read(limits.FILE_BYTES))
        except HTTPError as error:
            if error.code == HTTPStatus.NOT_FOUND:
                return []
            raise


def _failure(error: Exception, attempt: int) -> tuple[str, float | None]:
    """In words, and the seconds to wait if another try may help."""
    backoff = min(2**attempt / 2, _LONGEST_WAIT)
    if not isinstance(error, HTTPError):
        return str(
            error.faults[0].problem if isinstance(error, InputError) else getattr(error, "reason", error)
        ), backoff
    asked = error.headers.get("Retry-After", "")
    wait = min(int(asked), _LONGEST_WAIT) if asked.isascii() and asked.isdigit() else backoff
    return f"it answered {error.code} {error.reason}", wait if error.code in _RETRIED else None


def fetch_tariffs(service: Service, key: str, first: date, last: date, on_page: Callable[[int], None]) -> File:
    """As the file that a download would give. `on_page` is told how many rows have come."""
    if last < first:
        raise InputError("the period must run forwards", "Correct --from and --to")
    query: dict[str, object] = {"operatorKey": key, "from": first, "to": last, "timezone": "CET", "limit": PAGE}
    # The clients' sources do not prove that the platform filters by operator, so the rows are filtered here too.
    rows = [row for row in _every_row(service, query, on_page) if fold(str(row.get("operatorKey") or key)) == fold(key)]
    if not rows:
        problem = f"{service.url} has no tariffs of {key} from {first} to {last}"
        raise InputError(problem, "Check the days, and the operator's key, such as SK-TSO-0001")
    return File(f"the tariffs of {key}", json.dumps(as_json(rows)).encode())


def _every_row(service: Service, query: dict[str, object], on_page: Callable[[int], None]) -> Iterator[Row]:
    """Each offset follows the rows that came, so none is skipped where the platform keeps its pages smaller."""
    seen, offset = set[str](), 0
    for _ in range(_MOST_PAGES):
        page = service.page(query | {"offset": offset})
        new = {text: row for row in page if (text := json.dumps(as_json(row), sort_keys=True)) not in seen}
        if not page or (not new and len(page) == offset):  # the second is a server that ignores the offset
            return
        seen |= new.keys()
        offset += len(page)
        on_page(len(seen))
        yield from new.values()
    raise InputError(f"the answer runs past {_MOST_PAGES} pages", "Ask for fewer days")
