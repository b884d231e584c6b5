from itertools import count

import pytest

from tests.support import messages
from tests.support.helpers import read_csv


@pytest.fixture
def inbox(tmp_path):
    """A new folder of messages, with the parties. They are valid unless the test says that they are not."""
    numbers = count()

    def write(*contents, valid=True):
        (folder := tmp_path / f"inbox{next(numbers)}").mkdir()
        (folder / "parties.csv").write_text(messages.parties(), encoding="utf-8")
        for number, content in enumerate(contents):
            (folder / f"m{number}.xml").write_text(content, encoding="utf-8")
            if valid:
                messages.check_if_the_schemas_are_here(content)
        return folder

    return write


@pytest.fixture
def imported(gascap, inbox):
    """The files that the messages give, by their stems, and what was said."""

    def run(*contents, status=0, valid=True):
        folder = inbox(*contents, valid=valid)
        said = gascap(
            "import", "edigas", folder, "--parties", folder / "parties.csv", "--out", folder / "out", status=status
        ).err
        files = {path.stem: read_csv(path) if path.suffix == ".csv" else path for path in (folder / "out").glob("*")}
        return files | {"said": said}

    return run
