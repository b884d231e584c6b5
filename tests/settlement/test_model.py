"""The typed tables hold what they declare."""

import pytest

from auction.errors import Findings
from auction.exact.input_rows import InputRows
from auction.pricing.rulebook import Layer
from auction.tables.files import Style
from settlement.inputs.columns import COLUMNS
from settlement.inputs.load import load
from settlement.inputs.sources import read_folder
from settlement.model.inputs import Tables
from tests.support.helpers import FIXTURES


@pytest.mark.parametrize("folder", sorted(FIXTURES.glob("scenarios/*/given")), ids=lambda path: path.parent.name)
def test_every_declared_column_is_filled_with_its_type(folder):
    tables = load(Layer.shipped(), [read_folder(folder, Layer(), Style())], Findings()).tables
    for rows in tables.by_name().values():
        for name in rows.column_types():
            column, blank = rows.column(name), rows.empty().column(name)
            assert (type(column), len(column)) == (type(blank), len(rows)), name


def test_every_column_of_a_file_is_declared():
    for table, rows in Tables().by_name().items():
        assert isinstance(rows, InputRows) and {column.name for column in COLUMNS[table]} <= set(rows.column_types())
