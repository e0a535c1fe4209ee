"""The loop: its damper, stages, rows and instruments."""

import re

import numpy as np
import psychrolib
import pytest

from dryingbook import Case, Product, moist_air, simulate

psychrolib.SetUnitSystem(psychrolib.SI)
OUTDOORS = 1000 * moist_air(20, relative_humidity=0.6).humidity_ratio  # g/kg


def said(run, words):
    return any(words in note for note in run.notes)


def mixed(plant):
    ratio, water = plant["exhaust_ratio"], plant["outlet_humidity_g_kg"] + plant["outlet_mist_g_kg"]
    return ratio * OUTDOORS + (1 - ratio) * water


def test_the_papers_stages():
    run = simulate("recirculation-paper")
    last = [np.flatnonzero(run.plant["stage"] == stage)[-1] for stage in range(1, 8)]
    humidity = run.trays["relative_humidity"][last, 0]
    assert 100 * humidity == pytest.approx([89, 80, 64, 45, 22, 10, 10], abs=0.6)
    isotherm = Product.load("wet-tomato").isotherm.curve
    equilibrium = isotherm.equilibrium_moisture(humidity, run.plant["inlet_temperature_C"][last])
    assert 100 * equilibrium == pytest.approx([72, 65, 55, 46, 35, 26, 26], abs=0.7)
    assert run.time_h[last[:-1]] == pytest.approx(np.arange(1, 7) + 20 / 60)
    assert run.heat_MJ["evaporation"] == pytest.approx(220, abs=0.5)
    assert run.plant["mean_moisture_db"][-1] == pytest.approx(0.30)


def test_the_damper_follows_the_control_law(loop):
    run = simulate(loop)
    plant = {name: values[1:] for name, values in run.plant.items()}
    evaporation = plant["evaporation_kg_h"] / 3.6  # g/s
    assert plant["inlet_humidity_g_kg"] == pytest.approx(40)
    law = evaporation / (evaporation + 40 - OUTDOORS)
    assert plant["exhaust_ratio"] == pytest.approx(law, rel=2e-3)
    assert run.notes == []


def test_heater_fan_and_walls_by_hand(loop):
    run = simulate(loop)
    now = {name: values[len(values) // 2] for name, values in run.plant.items()}
    speed = psychrolib.GetMoistAirVolume(65, 0.04, 101325) / 0.2
    fan = 250 * (speed / 5) ** 2 * speed * 0.2 / 0.6
    enthalpy = psychrolib.GetMoistAirEnthalpy
    outlet = enthalpy(now["outlet_temperature_C"], now["outlet_humidity_g_kg"] / 1000)
    mixture = outlet + now["exhaust_ratio"] * (enthalpy(20, OUTDOORS / 1000) - outlet)
    found = [now[name] for name in ("air_speed_m_s", "fan_kW", "wall_loss_kW", "heater_kW")]
    heater = enthalpy(65, 0.04) - mixture + 25 * 45 - fan
    assert found == pytest.approx([speed, fan / 1000, 25 * 45 / 1000, heater / 1000], rel=1e-3)


@pytest.mark.parametrize(
    ("key", "percent", "stop", "side"),
    [("max_exhaust_percent", 5, "open", 1), ("min_exhaust_percent", 10, "shut", -1)],
)
def test_at_a_stop_the_humidity_is_what_the_mixing_gives(loop, key, percent, stop, side):
    run = simulate(loop.changed({f"damper.{key}": percent}))
    ratio, miss = run.plant["exhaust_ratio"], side * (run.plant["inlet_humidity_g_kg"] - 40)
    assert np.max(side * ratio) == pytest.approx(side * percent / 100)
    assert miss.max() > 5 and miss.min() == pytest.approx(0, abs=1e-9)
    assert run.plant["inlet_humidity_g_kg"] == pytest.approx(mixed(run.plant), rel=1e-6)
    assert said(run, f"reaches its stop, {stop}")


def test_a_set_point_drier_than_the_weather_opens_the_damper_wide(loop):
    run = simulate(loop.changed({"stages.1.humidity_g_kg": 3}))
    assert run.plant["exhaust_ratio"] == pytest.approx(1)
    assert run.plant["inlet_humidity_g_kg"] == pytest.approx(OUTDOORS)
    assert said(run, "cannot hold 3 g/kg")


def test_a_stage_may_give_the_fruits_temperature(loop):
    stages = [{"temperature_C": 70, "fruit_temperature_C": 42}]
    run = simulate(loop.changed({"stages": stages, "warm_up.duration_min": 60}))
    wanted = 1000 * psychrolib.GetHumRatioFromTWetBulb(70, 42, 101325)
    assert run.plant["inlet_humidity_g_kg"][-1] == pytest.approx(wanted, rel=2e-3)
    early = (run.plant["stage"] == 1) & (run.time_h < 1.3)
    assert run.trays["product_temperature_C"][early] == pytest.approx(42, abs=5)


def test_warming_up_lets_no_water_out(loop):
    run = simulate(loop.changed({"warm_up.duration_min": 90}))
    warming = run.plant["stage"] == 0
    bulb = psychrolib.GetTWetBulbFromHumRatio(65, 0.04, 101325)
    assert run.time_h[warming][-1] == pytest.approx(1.5)
    assert not run.plant["exhaust_ratio"][warming].any()
    assert run.plant["mass_kg"][warming] == pytest.approx(100, abs=1e-3)
    assert run.trays["product_temperature_C"][warming][-1] == pytest.approx(bulb, abs=0.2)


def test_air_that_cold_fruit_has_chilled_is_saturated_and_misty():
    plant = simulate("recirculation-paper").plant
    misty = plant["outlet_mist_g_kg"] > 0
    saturated = [1000 * psychrolib.GetSatHumRatio(t, 101325) for t in plant["outlet_temperature_C"]]
    share = plant["outlet_humidity_g_kg"] / saturated
    assert misty[0] and not misty[-1]
    assert share[misty] == pytest.approx(1, abs=1e-3) and share.max() < 1.001
    # With the exhaust shut, the heater and the fan make up what the walls and the fruit took.
    inlet, outlet = (
        psychrolib.GetMoistAirEnthalpy(
            plant[f"{end}_temperature_C"][1], plant[f"{end}_humidity_g_kg"][1] / 1000
        )
        for end in ("inlet", "outlet")
    )
    outlet += 4.186 * plant["outlet_mist_g_kg"][1] * plant["outlet_temperature_C"][1]
    supplied = 1000 * (plant["heater_kW"] + plant["fan_kW"] - plant["wall_loss_kW"])[1]
    assert inlet - outlet == pytest.approx(supplied, rel=1e-3)


def test_rows_along_the_trays_dry_in_turn(loop):
    nozzles = simulate(loop)
    one, six = (simulate(loop.changed({"air.path": "along-trays", "air.rows": n})) for n in (1, 6))
    assert one.figures == nozzles.figures
    assert six.drying_time_h > one.drying_time_h
    middle = len(six.time_h) // 2
    for name, sign in (("moisture_db", 1), ("humidity_g_kg", 1), ("air_temperature_C", -1)):
        assert (sign * np.diff(six.trays[name][middle]) > 0).all()


def test_many_frozen_rows_in_little_air_are_solved(loop):
    hard = {"air.path": "along-trays", "air.rows": 12, "air.flow_kg_s": 0.1, "air.area_m2": 0.02}
    cold = {"ambient.temperature_C": -20, "stages.1.temperature_C": 90, "solver.max_time_h": 1}
    assert simulate(loop.changed(hard | cold)).figures["energy_balance_error"] < 1e-6


def test_an_overfull_row_is_pointed_out_and_the_advice_cures_it(loop):
    full = loop.changed({"load.mass_kg": 400})
    (note,) = simulate(full).notes
    advised = int(re.search(r"optimistic.*air.rows = (\d+)", note)[1])
    rows = simulate(full.changed({"air.path": "along-trays", "air.rows": advised}))
    assert not said(rows, "optimistic")
    assert rows.drying_time_h > simulate(full).drying_time_h


def test_thermometers_and_a_balance_both_show_the_evaporation(loop):
    run = simulate(loop.changed({"solver.step_min": 2}))
    settled = (run.time_h > 2) & (run.time_h < 5)
    true = run.plant["evaporation_kg_h"]
    weighed, inferred = (
        run.plant[f"evaporation_from_{name}_kg_h"] for name in ("weighings", "temperatures")
    )
    assert weighed[settled] == pytest.approx(true[settled], rel=0.005)
    # The paper's latent heat is 2444.4 J/g. A full balance has 2501 - 4.186 T, for warm fruit less.
    vapour, fruit = (
        1.86 * run.plant["outlet_temperature_C"],
        run.trays["product_temperature_C"].T[0],
    )
    warming = (4.186 * (run.plant["mass_kg"] - 6.2) + 1.63 * 6.2) * np.gradient(fruit, run.time_h)
    expected = (true * (vapour + 2501 - 4.186 * fruit) + warming) / (vapour + 2444.4)
    assert inferred[settled] == pytest.approx(expected[settled], rel=1e-3)
    assert inferred[settled] == pytest.approx(true[settled], rel=0.06)
    assert inferred[1] > 1.3 * true[1]  # heat that warms the fruit is taken for evaporation


def test_once_through_air_is_faster_and_dearer(loop):
    once = simulate(loop.changed({"stages": [{"temperature_C": 65, "exhaust_percent": 100}]}))
    held = simulate(loop)
    heater = (1006 + 1.86 * OUTDOORS + 25) * 45 / 1000  # kW, which the fan shares
    assert once.figures["energy_MJ"] == pytest.approx(3.6 * heater * once.drying_time_h, rel=1e-6)
    assert once.drying_time_h < held.drying_time_h
    assert once.figures["energy_MJ"] > 3 * held.figures["energy_MJ"]


def test_the_run_stops_at_its_end_point_in_any_stage():
    case = Case.read("recirculation-paper").changed({"load.target_moisture_dry_percent": 800})
    run = simulate(case)
    assert run.time_h[-1] == run.drying_time_h
    assert run.plant["mean_moisture_db"][-1] == pytest.approx(8)
    assert said(run, "The later stages do not run")
