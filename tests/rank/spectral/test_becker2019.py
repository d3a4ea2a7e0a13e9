"""A few rows of each table, by the replication script itself."""

import runpy

import pytest

from tests.support import ROOT

SCRIPT = ROOT / "docs" / "replication" / "becker2019.py"


@pytest.mark.parametrize(
    ("table", "design", "replications"),
    [
        (1, (0.5, 0.2, 250, "COB"), 100),
        (1, (0.0, 0.2, 1000, "DIS"), 100),
        (2, (0.5, 0.2, 1000, "DIS"), 80),
        (3, (0.0, 0.4, 1000, "COB"), 60),
    ],
)
def test_row_agrees_with_the_paper(table, design, replications):
    row = runpy.run_path(str(SCRIPT))["compare"](table, design, replications)
    assert len(row) >= 4 and not row["differs"].any(), row
