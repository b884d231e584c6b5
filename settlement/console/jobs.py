"""Long work in the background. It is kept in a folder, so that any worker can show its progress and its outcome."""

import contextvars
import json
import re
import secrets
import shutil
import threading
import time
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from pyarrow import feather
from pydantic import BaseModel

from auction import progress
from auction.errors import NotFound
from auction.tables.files import File, Style
from settlement.console.outcomes import Outcome, Report
from settlement.console.tables import Listing
from settlement.services import run_files
from settlement.services.keys import SIGN_IN_SECONDS

_BEAT_SECONDS, _DEAD_SECONDS = 2, 120
_CONFIRMED = "-confirmed"


class Asked(BaseModel):
    owner: str
    action: str
    fields: dict[str, str]
    names: list[str] = []  # of the uploaded files
    style: Style = Style()


class Job:
    def __init__(self, folder: Path) -> None:
        self.folder, self.id = folder, folder.name

    @property
    def review(self) -> "Job":
        """The job that this one confirms, or else itself."""
        return Job(self.folder.with_name(self.id.removesuffix(_CONFIRMED)))

    @property
    def confirmation(self) -> "Job":
        """A review has one, so a button that is pressed twice does its work once."""
        return Job(self.folder.with_name(self.review.id + _CONFIRMED))

    def claim(self) -> bool:
        with suppress(FileExistsError):
            self.folder.mkdir()
            return True
        return False

    def asked(self) -> Asked:
        return Asked.model_validate_json((self.review.folder / "asked").read_bytes())

    def uploads(self) -> list[File]:
        asked, folder = self.asked(), self.review.folder
        return [File(name, (folder / f"upload{n}").read_bytes(), asked.style) for n, name in enumerate(asked.names)]

    def stage(self) -> str:
        with suppress(FileNotFoundError):
            return (self.folder / "stage").read_text(encoding="utf-8")
        return ""

    def report(self) -> Report | None:
        """None while it runs."""
        with suppress(FileNotFoundError):
            return Report.model_validate_json((self.folder / "report").read_bytes())
        if time.time() - self.folder.stat().st_mtime < _DEAD_SECONDS:
            return None
        headline = "The server stopped during this work. A run is stored whole or not at all, so look at the runs."
        return Report(headline=headline, verdict="refused", onward={"Runs": "/runs"})

    def tables(self) -> list[Listing]:
        if not (path := self.folder / "tables").exists():
            return []
        named = json.loads(path.read_bytes())
        return [Listing(name, feather.read_table(self.folder / f"{name}.arrow"), links) for name, links in named]

    def archive(self) -> Path | None:
        return path if (path := self.folder / "files.zip").exists() else None

    def file(self, name: str) -> File:
        with suppress(FileNotFoundError, KeyError), zipfile.ZipFile(self.folder / "files.zip") as archive:
            return File(name, archive.read(name))
        raise NotFound("there is no such file", value=name)

    def write(self, name: str, content: bytes) -> None:
        """Another worker sees all of it or none."""
        (draft := self.folder / f"{name}.{threading.get_ident()}").write_bytes(content)
        draft.replace(self.folder / name)

    def keep(self, outcome: Outcome) -> None:
        for table in outcome.tables:
            feather.write_feather(table.cells, self.folder / f"{table.name}.arrow")
        self.write("tables", json.dumps([(table.name, table.links) for table in outcome.tables]).encode())
        if outcome.files:
            self.write("files.zip", run_files.zipped("", outcome.files).content)
        self.write("report", outcome.report.model_dump_json().encode())


class Jobs:
    def __init__(self, spool: Path | None) -> None:
        self._spool, self._threads = spool, list[threading.Thread]()
        self._own: TemporaryDirectory[str] | None = None
        self._lock = threading.Lock()

    def _folder(self) -> Path:
        with self._lock:
            if not self._spool:
                self._own = TemporaryDirectory(prefix="gascap-")
                self._spool = Path(self._own.name)
        (folder := self._spool / "jobs").mkdir(parents=True, exist_ok=True)
        return folder

    def new(self, asked: Asked, files: Sequence[File]) -> Job:
        self._forget_old()
        (job := Job(self._folder() / secrets.token_hex(12))).claim()
        for number, file in enumerate(files):
            job.write(f"upload{number}", file.content)
        job.write("asked", asked.model_copy(update={"names": [file.name for file in files]}).model_dump_json().encode())
        return job

    def _forget_old(self) -> None:
        for folder in self._folder().iterdir():
            with suppress(FileNotFoundError):
                if time.time() - folder.stat().st_mtime > SIGN_IN_SECONDS:
                    shutil.rmtree(folder, ignore_errors=True)

    def find(self, name: str, owner: str) -> Job:
        if re.fullmatch(f"[0-9a-f]{{24}}({_CONFIRMED})?", name) and (job := Job(self._folder() / name)).folder.exists():
            with suppress(FileNotFoundError):
                if job.asked().owner == owner:
                    return job
        raise NotFound("this work is no longer kept, or is another user's", "What it stored is on the Runs page")

    def start(self, job: Job, work: Callable[[], Outcome], afterwards: Callable[[], None]) -> threading.Thread:
        ended = threading.Event()

        def beat() -> None:
            while not ended.wait(_BEAT_SECONDS):
                job.folder.touch()

        def run() -> None:
            progress.LISTENER.set(lambda stage: job.write("stage", stage.encode(errors="replace")))
            threading.Thread(target=beat, daemon=True).start()
            try:
                job.keep(work())
            finally:
                ended.set()
                afterwards()

        thread = threading.Thread(target=contextvars.copy_context().run, args=(run,))
        with self._lock:
            thread.start()
            self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        return thread

    def finish(self) -> None:
        """Before the server stops."""
        for thread in self._threads:
            thread.join()
        if self._own:
            self._own.cleanup()
            self._own = self._spool = None
