"""The validation page says what the models give today."""

import runpy
from pathlib import Path

import pytest

TOOL = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "build_validation.py"))


def test_the_tables_are_current():
    page = TOOL["PAGE"].read_text(encoding="utf-8")
    fresh = TOOL["current"](page)
    assert page.splitlines() == fresh.splitlines(), "run python tools/build_validation.py"


def test_the_opening_quotes_the_table():
    opening, tables = TOOL["PAGE"].read_text(encoding="utf-8").split("## Method")
    row = next(line for line in tables.splitlines() if line.startswith("| Drying time, measured"))
    _, _, paper, ours, _, remark, _ = (cell.strip() for cell in row.split("|"))
    assert f"{ours} against {paper}" in opening
    assert f"misses it by {remark.split()[2]} %" in opening


@pytest.mark.parametrize(
    ("ours", "theirs", "verdict"),
    [
        (10.415, 10, "Within 4.2 %"),
        (10.6, 10, "**A miss**: 6 % too high"),
        ([10.6, 16], [10, 20], "**A miss**: 20 % too low"),
    ],
)
def test_a_prediction_is_judged_by_its_worst_error(ours, theirs, verdict):
    assert TOOL["judged"](ours, theirs) == verdict
