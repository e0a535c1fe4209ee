"""Water and energy close, and the coupled kinetics keep within what air can do."""

import numpy as np
import pytest

from dryingbook import Case, Isotherm, moist_air, simulate
from dryingbook.models.dryers.chamber import ChamberDryer
from dryingbook.models.dryers.recirculating import RecirculatingDryer

#: Factors on the load and on the air, and the span of the weather in °C.
HARDSHIPS = {
    "ordinary": (1, 1, (5, 35)),
    "ten times the load": (10, 1, (5, 35)),
    "a tenth of the air": (1, 0.1, (5, 35)),
    "freezing": (1, 1, (-25, -2)),
    "all three": (10, 0.1, (-25, -2)),
}


def drawn(case, hardship, seed):
    random, (load, air, weather) = np.random.default_rng(seed), HARDSHIPS[hardship]
    changes = {
        "load.mass_kg": case.load.mass_kg * load * random.uniform(0.7, 1.4),
        "load.thickness_mm": random.uniform(6, 12),
        "load.target_moisture_wet_percent": random.uniform(25, 40),
        "air.flow_kg_s": case.air.flow_kg_s * air * random.uniform(0.7, 1.4),
        "ambient.temperature_C": random.uniform(*weather),
        "ambient.relative_humidity_percent": random.uniform(20, 100),
        "ambient.pressure_kPa": random.uniform(75, 103),
        "solver.scheme": "backward-euler" if seed % 3 == 0 else "bdf2",
        "solver.max_time_h": 60,
    }
    if case.dryer == "chamber":
        trays = random.integers(2, 7)
        return case.changed(changes | {"chamber.trays": trays, "chamber.slices": trays + seed % 2})
    stages = [
        {"temperature_C": random.uniform(50, 80), "relative_humidity_percent": 30},
        {"temperature_C": random.uniform(60, 85), "exhaust_percent": random.uniform(20, 100)},
    ]
    stages[0]["duration_min"] = random.uniform(30, 200)
    rows = {"air.path": "along-trays", "air.rows": random.integers(1, 6), "stages": stages}
    return case.changed(changes | rows | {"warm_up.duration_min": 20 * (seed % 2)})


@pytest.fixture(
    scope="module",
    params=[(d, h, n) for d in ("plant", "chamber", "loop") for h in HARDSHIPS for n in (0, 1)],
    ids=lambda chosen: "{}, {}, {}".format(*chosen),
)
def run(request):
    dryer, hardship, _ = request.param
    return simulate(drawn(request.getfixturevalue(dryer), hardship, request.param_index))


def test_water_and_energy_close(run):
    assert run.figures["water_removed_kg"] > 0
    assert run.figures["water_balance_error"] < 1e-6
    assert run.figures["energy_balance_error"] < 1e-6
    assert sum(run.heat_MJ.values()) == pytest.approx(run.figures["energy_MJ"], rel=1e-4)


def test_air_and_product_keep_within_their_limits(run):
    trays = {name: values[run.time_h >= 0] for name, values in run.trays.items()}
    assert 0 < trays["relative_humidity"].min() <= trays["relative_humidity"].max() < 1 + 1e-9
    coldest = np.minimum.accumulate(trays["wet_bulb_C"]).clip(max=run.case.ambient.temperature_C)
    assert (trays["product_temperature_C"] > coldest - 0.05).all()
    tomato = Isotherm.of("tomato")
    warmth = trays["air_temperature_C"].clip(*tomato.temperature_range)
    equilibrium = tomato.equilibrium_moisture(trays["relative_humidity"].clip(max=0.9), warmth)
    assert (trays["moisture_db"] > np.minimum.accumulate(equilibrium) - 1e-3).all()


@pytest.mark.parametrize(
    ("dryer", "case", "flow", "broken"),
    [
        (ChamberDryer, "plant", 4, "water"),
        (ChamberDryer, "plant", 6, "energy"),
        (RecirculatingDryer, "loop", 4, "water"),
        (RecirculatingDryer, "loop", 3, "energy"),
    ],
)
def test_the_balances_notice_a_leak(request, monkeypatch, dryer, case, flow, broken):
    step = dryer.step

    def leaking(*arguments):
        cells, flows, hottest = step(*arguments)
        flows[flow] *= 0.999  # the vented water, or the loss through the walls
        return cells, flows, hottest

    monkeypatch.setattr(dryer, "step", leaking)
    figures = simulate(request.getfixturevalue(case)).figures
    kinds = [kind for kind in ("water", "energy") if figures[f"{kind}_balance_error"] > 1e-6]
    assert kinds == [broken]


def test_the_exhaust_carries_the_water_that_the_trays_lose(chamber):
    run = simulate(chamber.changed({"solver.step_min": 4}))
    entering = moist_air(65, relative_humidity=0.12).humidity_ratio
    gained = run.trays["humidity_g_kg"][:, -1] / 1000 - entering
    carried = 0.075 * np.trapezoid(gained, 3600 * run.time_h)
    assert carried == pytest.approx(10.3 - run.plant["mass_kg"][-1], rel=1e-3)


def test_an_overloaded_chamber_dries_as_fast_as_its_air_can_carry_water(chamber):
    sealed = {"chamber.inner_convection_W_m2_K": 0, "load.target_moisture_wet_percent": 60}
    run = simulate(chamber.changed(sealed | {"load.mass_kg": 1000}))
    entering = moist_air(65, relative_humidity=0.12)
    saturated = moist_air(entering.wet_bulb, relative_humidity=1)
    most = 3600 * 0.075 * (saturated.humidity_ratio - entering.humidity_ratio)
    mean_rate = run.figures["water_removed_kg"] / run.drying_time_h
    assert 0.9 * most < mean_rate < most


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({}, "below the wet bulb"),
        ({"load.mass_kg": 103}, "saturated air"),
        ({"inlet.relative_humidity_percent": 70}, "below its equilibrium"),
    ],
)
def test_the_papers_kinetics_say_which_limit_they_break(changes, broken):
    run = simulate(Case.read("biomass-paper").changed(changes))
    assert any(broken in note for note in run.notes)
    assert max(run.figures["water_balance_error"], run.figures["energy_balance_error"]) < 1e-6


def test_the_papers_kinetics_say_nothing_within_the_limits():
    gentle = {"paper_kinetics.reference_rate_per_h": 0.8, "load.target_moisture_wet_percent": 30}
    assert simulate(Case.read("biomass-paper").changed(gentle | {"notes": []})).notes == []
