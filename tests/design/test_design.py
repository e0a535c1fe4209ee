"""The search for the schedule of least energy, from Python and from the command line."""

import json
import re

import numpy as np
import pandas as pd
import psychrolib
import pytest

import dryingbook as db
from dryingbook.cli.main import main
from dryingbook.equations.economy import energy_for_water
from dryingbook.models.dryers.economics import cost_per_kg

ENERGY = "energy_MJ_per_kg_water"
WARMTH, HUMIDITY = "stages.1.temperature_C", "stages.1.relative_humidity_percent"


def within_bundled_limits(figures):
    return (
        (figures["drying_time_h"] <= 14)
        & (figures["retention"] >= 0.25)
        & (figures["max_product_temperature_C"] <= 70)
    )


def one_stage(vary=None, **limits):
    return db.Case.read("tomato-design").changed(
        {
            "stages": [{"temperature_C": 65, "relative_humidity_percent": 15}],
            "design": {**limits, "vary": vary or {WARMTH: [50, 85], HUMIDITY: [5, 25]}},
        }
    )


@pytest.fixture(scope="module")
def tomato():
    return db.design("tomato-design", progress=False)


def test_the_bundled_start_keeps_its_limits_and_the_best_sits_on_some(tomato):
    assert within_bundled_limits(tomato.start.figures)
    assert within_bundled_limits(tomato.best.figures)
    assert tomato.best.figures[ENERGY] < 0.9 * tomato.start.figures[ENERGY]
    assert tomato.binding == ["max_time_h", "min_retention"]
    assert tomato.best.drying_time_h == pytest.approx(14, rel=0.005)
    assert str(tomato).count(": binds") == 2
    assert (tomato.tried["within_limits"] == within_bundled_limits(tomato.tried)).all()


def test_the_written_case_reproduces_the_optimum(tomato, tmp_path):
    tomato.best.case.save(tmp_path / "best.toml")
    assert db.simulate(tmp_path / "best.toml").figures == pytest.approx(tomato.best.figures)


@pytest.mark.parametrize(("samples", "reach"), [(10_000, 1.0), (2_000, 0.05)])
def test_no_design_of_a_sweep_beats_it(tomato, samples, reach):
    # In nine dimensions a sample of the whole box seldom comes near, so look close by as well.
    spans = {
        key: [max(low, at - reach * (high - low)), min(high, at + reach * (high - low))]
        for key, (low, high) in tomato.bounds.items()
        for at in [tomato.best.case.value(key)]
    }
    table = db.sweep("tomato-design", spans, samples=samples, seed=1, progress=False)
    rivals = table[within_bundled_limits(table)]
    assert len(rivals) > 100
    assert rivals[ENERGY].min() > 0.99 * tomato.best.figures[ENERGY]


def test_a_seed_repeats_its_design_and_another_agrees():
    case = one_stage(max_time_h=14, min_retention_percent=25)
    first, again, other = (db.design(case, seed=seed, progress=False) for seed in (3, 3, 4))
    assert first.to_dict() == again.to_dict()
    assert other.best.figures[ENERGY] == pytest.approx(first.best.figures[ENERGY], rel=0.003)


def test_without_limits_none_binds():
    found = db.design(one_stage(), progress=False)
    assert found.binding == []
    assert found.tried["within_limits"].all()
    assert "No limit binds" in str(found)


def test_each_advice_on_conflicting_limits_works():
    limits = {"max_time_h": 8, "min_retention_percent": 35}
    with pytest.raises(db.InputError, match="cannot all be met") as refusal:
        db.design(one_stage(**limits), progress=False)
    ways = re.findall(r"design\.(\w+) from [\d.]+ to (\d+\.?\d*\d|\d)", str(refusal.value))
    assert [key for key, _ in ways] == list(limits)
    for key, value in ways:
        found = db.design(one_stage(**limits | {key: float(value)}), progress=False)
        assert found.binding


def test_a_chamber_can_be_designed_too():
    design = {"max_time_h": 26, "vary": {"air.flow_kg_s": [0.03, 0.15]}}
    case = db.Case.read("biomass-coupled").changed({"design": design})
    found = db.design(case, progress=False)
    grid = db.sweep(case, {"air.flow_kg_s": np.linspace(0.03, 0.15, 50)}, progress=False)
    least = grid[grid["drying_time_h"] <= 26][ENERGY].min()
    assert found.best.figures[ENERGY] == pytest.approx(least, rel=0.01)


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"air.flow": [0.5, 1]}, "has no air.flow.*flow_kg_s"),
        ({"air.path": [0, 1]}, "decimal number"),
        ({WARMTH: [60, 60]}, "bounds are equal"),
        ({HUMIDITY: [10, 150]}, "relative_humidity_percent"),
        ({HUMIDITY: [80, 90]}, "No design within design.vary works.*equilibrium"),
    ],
)
def test_bad_bounds_are_named(vary, words):
    with pytest.raises(db.InputError, match=re.compile(words, re.DOTALL)):
        db.design(one_stage(vary), progress=False)


def test_the_command_prints_json_and_saves_what_it_is_asked(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    one_stage(max_time_h=14, min_retention_percent=25).save("case.toml")
    line = "design case.toml --json --save-case best.toml --plot front.png --csv tried.csv"
    assert main(line.split()) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["limits"]["max_time_h"], answer["limits"]["min_retention"]) == (14, 0.25)
    for name, path in (("start", "case.toml"), ("best", "best.toml")):
        figures = db.simulate(path).figures
        for key in ("drying_time_h", ENERGY, "retention"):
            assert answer[name][key] == pytest.approx(figures[key])
    assert (tmp_path / "front.png").read_bytes().startswith(b"\x89PNG")
    assert len(pd.read_csv("tried.csv")) > 1000

    assert main(line.split()) == 2
    assert "best.toml already exists" in capsys.readouterr().err
    assert main(["design", "biomass-paper"]) == 2
    assert "no [design] table" in capsys.readouterr().err


def test_the_energy_of_a_whole_dryer_by_hand():
    # 1 kg of water needs 1/0.009 kg of air; PsychroLib gives its enthalpies.
    psychrolib.SetUnitSystem(psychrolib.SI)
    vented = psychrolib.GetMoistAirEnthalpy(45, 0.016) - psychrolib.GetMoistAirEnthalpy(15, 0.007)
    joules = energy_for_water(
        ambient_temperature=15,
        ambient_humidity=0.007,
        outlet_temperature=45,
        outlet_humidity=0.016,
        wall_loss=300,
        evaporation=0.001,
    )
    assert joules == pytest.approx(vented / 0.009 - 4186 * 15 + 300e3, rel=1e-3)


def test_the_cost_of_a_batch_by_hand():
    batch = {"dried_mass_kg": 10, "water_removed_kg": 90, ENERGY: 3.6, "drying_time_h": 5}
    # 100 kg of fruit, 90 kWh and 5 h, over 10 kg.
    assert cost_per_kg(batch, fruit=0.5, kwh=0.2, hour=2) == pytest.approx((50 + 18 + 10) / 10)
