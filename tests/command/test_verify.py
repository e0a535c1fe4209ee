"""`dryingbook verify` passes the book, and fails it when it is made wrong."""

import json
from dataclasses import replace

import pytest

from dryingbook.cli.main import main
from dryingbook.equations import PAPERS, periods, verification
from dryingbook.equations.catalogue import catalogue
from dryingbook.equations.symbols import K_u
from dryingbook.symbolic import cache
from dryingbook.symbolic.algebra import Relation

# Each paper's numbers, its misprints, and those that are lost or garbled.
LABELS = {
    "kinetics": (range(1, 26), {13, 14, 16, 19, 20}, set()),
    "cubic": (range(1, 12), set(), set()),
    "velocity": (range(1, 22), {17}, {1, 2, 3, 4, 5, 6, 7, 10, 11, 18, 19, 20}),
    "biomass": (range(1, 19), {12, 15, 16}, {4, 5, 6, 7, 17, 18}),
    "recirculation": ([*range(1, 17), "17a", "17b", 18], {16, "17a", 18}, set()),
}


def test_the_whole_book_is_proved_with_a_row_for_each_label(capsys):
    status = main(["verify", "--json"])
    result = json.loads(capsys.readouterr().out)
    assert (result["faults"], [row for row in result["papers"] if not row["ok"]]) == ({}, [])
    assert (status, result["ok"]) == (0, True)
    expected = [
        (f"{key}-{n}", "corrected" if n in wrong else "reconstructed" if n in lost else "agrees")
        for key, (numbers, wrong, lost) in LABELS.items()
        for n in numbers
    ]
    assert sorted((row["label"], row["status"]) for row in result["papers"]) == sorted(expected)
    kinds = {row["label"]: row["kind"] for row in result["papers"]}
    assert (kinds["kinetics-1"], kinds["kinetics-20"]) == ("law", "derived")


@pytest.fixture
def entries(monkeypatch):
    """The book cut down to `kinetics-15` to `kinetics-20` and all that they rest on."""
    kept = [replace(entry) for entry in PAPERS["kinetics"].entries[14:20]]
    needed = [entry.equation for entry in kept]
    for equation in needed:
        needed += [parent for parent in equation.parents if parent not in needed]
    few = {name: equation for name, equation in catalogue().items() if equation in needed}
    paper = replace(PAPERS["kinetics"], entries=kept)
    monkeypatch.setattr(verification, "catalogue", lambda: few)
    monkeypatch.setattr(verification, "PAPERS", {"kinetics": paper})
    return {entry.label: entry for entry in kept}


@pytest.fixture
def failures(entries, capsys):
    def run():
        """The labels that fail, and the whole report."""
        assert main(["verify"]) == 1
        report = capsys.readouterr().out
        rows = [row for row in report.splitlines() if "  FAILED  " in row]
        return {row.split()[0] for row in rows}, report

    return run


def test_the_table(entries, capsys):
    assert main(["verify"]) == 0
    report = capsys.readouterr().out
    assert "kinetics-20 derived corrected ok Length of the" in " ".join(report.split())
    assert "3 agree, 3 are corrected and 0 are reconstructed" in report


def test_a_sign_flipped_in_a_derivation_is_caught(failures, monkeypatch):
    sound = periods.separate.apply
    with monkeypatch.context() as patch:
        patch.setattr(periods.separate, "apply", lambda r: Relation(sound(r).lhs, -sound(r).rhs))
        cache.forget()
        try:
            labels, report = failures()
        finally:
            cache.forget()
    assert labels == {"kinetics-17", "kinetics-18"}
    assert "periods.falling_time: step 1 does not follow" in report


def test_a_sign_flipped_in_a_law_is_caught_by_the_prints(failures):
    with periods.water_balance.replaced(-periods.water_balance.rhs):
        labels, report = failures()
    assert {"kinetics-16", "kinetics-18"} <= labels
    assert "kinetics-16: it is marked as corrected, but the print agrees" in report


def test_a_wrong_unit_is_caught(failures, monkeypatch):
    monkeypatch.setattr(K_u, "unit", "kg/(m s)")
    labels, report = failures()
    assert "kinetics-15" in labels
    assert "periods.falling_rate: dimensions:" in report


@pytest.mark.parametrize("label", ["kinetics-16", "kinetics-19", "kinetics-20"])
def test_a_misprint_passed_off_as_agreeing_is_caught(entries, failures, label):
    entries[label].status = "agrees"
    labels, report = failures()
    assert labels == {label}
    assert "the print differs" in report


def test_a_lost_equation_passed_off_as_agreeing_is_caught(entries, capsys):
    entries["kinetics-18"].form = None
    assert main(["verify", "--json"]) == 1
    result = json.loads(capsys.readouterr().out)
    assert result["ok"] is False
    assert [row["label"] for row in result["papers"] if not row["ok"]] == ["kinetics-18"]
