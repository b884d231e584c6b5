"""Schemathesis finds no server error and no breach of the schema."""

import os
import re
import subprocess
import sys

import pytest

from tests.support.serving import serving
from tests.test_releases import RELEASES

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
RELEASED = sorted({route for release in RELEASES.values() for route in release["routes"]})
THOROUGH = ["--phases", "examples,coverage,fuzzing", "--max-examples", "15"]
BRIEF = ["--phases", "examples,fuzzing", "--max-examples", "2"]  # `make soak` is thorough with these too


@pytest.mark.parametrize(
    ("chosen", "effort"),
    [("--include-name", THOROUGH), ("--exclude-name", THOROUGH if os.environ.get("GASCAP_FUZZ_ALL") else BRIEF)],
    ids=["released", "later"],
)
def test_routes(url, keys, filled, tmp_path, chosen, effort):
    with serving(url, tmp_path / "log") as (address, _):
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{address}/openapi.json", "--checks", CHECKS]
        command += ["--seed", "1", "--generation-database", "none", "--suppress-health-check", "all", *effort]
        command += ["--header", f"Authorization: Bearer {keys['platform']}"]
        command += [part for route in RELEASED for part in (chosen, route)]
        result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-6000:] + result.stderr
    assert re.search(r"Selected: (\d\d+)/\d+\s+Tested: \1", result.stdout)
