"""Sweeps give what single runs give."""

import numpy as np
import pytest

from dryingbook import InputError, simulate, sweep


@pytest.mark.parametrize(
    ("dryer", "inputs"),
    [
        ("plant", {"load.mass_kg": [5, 60], "boiler.thermostat_C": [80, 95]}),
        ("plant", {"chamber.trays": [2, 3], "chamber.preheat_min": [0, 45]}),
        ("loop", {"stages.1.temperature_C": [60, 80], "damper.max_exhaust_percent": [5, 100]}),
        ("loop", {"product.rate.surface_transfer_W_m2_K": [20, 90], "load.thickness_mm": [4, 8]}),
    ],
)
def test_each_row_is_a_simulation(request, dryer, inputs):
    case = request.getfixturevalue(dryer)
    table = sweep(case, inputs)
    assert len(table) == 4 and table["feasible"].all()
    for row in table.to_dict("records"):
        figures = simulate(case.changed({key: row[key] for key in inputs})).figures
        assert {key: row[key] for key in figures} == pytest.approx(figures, rel=1e-3, abs=1e-6)


def test_an_infeasible_design_marks_its_row_and_spoils_no_other(loop):
    key = "stages.1.temperature_C"
    table = sweep(loop, {key: [60, 338, 10, 30, 38, np.nan, "hot", 70]})
    assert table["feasible"].tolist() == [True, *[False] * 6, True]
    causes = ["kelvin", "below ambient", "saturated", "never reached", "finite", "a number"]
    assert all(cause in text for cause, text in zip(causes, table["problem"][1:], strict=False))
    assert table["drying_time_h"][1:-1].isna().all()
    sound = sweep(loop, {key: [60, 70]})
    assert table["energy_MJ"][[0, 7]].tolist() == sound["energy_MJ"].tolist()


def test_a_design_that_fails_while_it_runs_spoils_no_other(loop):
    stages = [{"temperature_C": 65, "exhaust_percent": 50}]
    case = loop.changed({"stages": stages, "load.target_moisture_wet_percent": 12})
    table = sweep(case, {"solver.max_time_h": [2, 100], "stages.1.exhaust_percent": [50, 100]})
    assert table["feasible"].tolist() == [False, False, True, True]
    assert "solver.max_time_h" in table["problem"][0]
    assert table["drying_time_h"][2] == pytest.approx(simulate(case).drying_time_h, rel=1e-3)


def test_a_random_sample_is_seeded_and_evenly_spread(plant):
    spans = {"load.mass_kg": (5, 25), "chamber.trays": (1, 2)}
    first, again, other = (sweep(plant, spans, samples=20, seed=seed) for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)
    assert sorted(first["load.mass_kg"].astype(int)) == list(range(5, 25))
    assert first["chamber.trays"].value_counts().to_dict() == {1: 10, 2: 10}
    assert first["energy_balance_error"].max() < 1e-6


@pytest.mark.parametrize(
    ("inputs", "options", "cause"),
    [
        ({}, {}, "at least one input"),
        ({"load.mass": [1]}, {}, "mass_kg"),
        ({"load.mass_kg": 5}, {}, "list of values"),
        ({"load.mass_kg": [1, 2, 3]}, {"samples": 5}, "lowest and highest"),
        ({"load.mass_kg": [1, 2]}, {"samples": 10**7}, "1,000,000"),
    ],
)
def test_a_sweep_that_cannot_be_meant_is_refused(plant, inputs, options, cause):
    with pytest.raises(InputError, match=cause):
        sweep(plant, inputs, **options)
