"""Moist air against IAPWS, CoolProp, PsychroLib and two textbooks."""

import numpy as np
import psychrolib
import pytest
from CoolProp.CoolProp import PropsSI
from CoolProp.HumidAirProp import HAPropsSI
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from dryingbook import InputError, moist_air
from dryingbook.equations import air

psychrolib.SetUnitSystem(psychrolib.SI)
KELVIN = 273.15


def saturation(celsius):
    return moist_air(celsius, humidity_ratio=0).saturation_pressure


def some_air(celsius, share, pressure):
    """Air with that share of the most vapour it can hold, also above the boiling point."""
    most = np.minimum(1, 0.9 * pressure / saturation(celsius))
    return moist_air(celsius, relative_humidity=share * most, pressure=pressure)


def grid(pressure, hottest):
    celsius, share = np.meshgrid(np.arange(-40, hottest + 1, 8.0), [0.01, 0.1, 0.4, 0.8, 0.98])
    return some_air(celsius.ravel(), share.ravel(), pressure)


@pytest.mark.parametrize(
    ("kelvin", "pascal"), [(273.16, 611.657), (373.1243, 101325), (230, 8.947352740)]
)
def test_saturation_pressure_at_the_iapws_check_points(kelvin, pascal):
    law = air.saturation_over_ice if kelvin < KELVIN else air.water_saturation
    name = "absolute_temperature" if kelvin < KELVIN else "temperature"
    assert law(**{name: kelvin if kelvin < KELVIN else kelvin - KELVIN}) == approx(pascal, rel=2e-6)


def test_saturation_pressure_over_water_follows_iapws_95():
    celsius = np.linspace(0.02, 200, 41)
    assert saturation(celsius) == approx(PropsSI("P", "T", celsius + KELVIN, "Q", 0, "Water"), 1e-4)


def test_saturation_pressure_below_freezing_is_over_ice():
    celsius = np.linspace(-40, -0.1, 9)
    assert saturation(celsius) == approx([psychrolib.GetSatVapPres(t) for t in celsius], rel=5e-4)


@pytest.mark.parametrize("pressure", [60e3, 80e3, 101325, 108e3])
def test_state_agrees_with_coolprop_from_frost_to_200_degrees(pressure):
    ours = grid(pressure, 200)

    def theirs(key):
        states = zip(ours.dry_bulb + KELVIN, ours.humidity_ratio, strict=True)
        return np.array([HAPropsSI(key, "T", t, "W", y, "P", pressure) for t, y in states])

    wet_bulb = theirs("B") - KELVIN
    clear = np.abs(wet_bulb) > 2
    assert clear.sum() > 140
    assert ours.wet_bulb[clear] == approx(wet_bulb[clear], abs=0.2)
    assert ours.dew_point == approx(theirs("D") - KELVIN, abs=0.2)
    # CoolProp's gases are real, and their heat capacities rise with the temperature.
    assert ours.density == approx(1 / theirs("Vha"), rel=0.015)
    assert ours.enthalpy == approx(theirs("H"), rel=0.01, abs=300)


@pytest.mark.parametrize("pressure", [70e3, 101325])
def test_state_agrees_with_psychrolib_below_boiling(pressure):
    ours = grid(pressure, 85)

    def theirs(function, *more):
        states = zip(ours.dry_bulb, ours.humidity_ratio, strict=True)
        return np.array([function(t, y, *more) for t, y in states])

    wet_bulb = theirs(psychrolib.GetTWetBulbFromHumRatio, pressure)
    clear = np.abs(wet_bulb) > 1
    assert ours.wet_bulb[clear] == approx(wet_bulb[clear], abs=0.02)
    assert ours.dew_point == approx(theirs(psychrolib.GetTDewPointFromHumRatio, pressure), abs=0.02)
    assert ours.relative_humidity == approx(
        theirs(psychrolib.GetRelHumFromHumRatio, pressure), 1e-3
    )
    assert ours.enthalpy == approx(theirs(psychrolib.GetMoistAirEnthalpy), rel=1e-9)
    assert ours.density == approx(theirs(psychrolib.GetMoistAirDensity, pressure), rel=1e-5)


def test_geankoplis_9_3_1():
    assert air.humidity_ratio(vapour_pressure=2760, pressure=101320) == approx(0.01742, abs=5e-6)
    humidity = air.relative_humidity(vapour_pressure=2760, saturation_pressure=3500)
    assert humidity == approx(0.789, abs=5e-4)


def test_treybal_7_6():
    state = moist_air(55, humidity_ratio=0.030, pressure=101330)
    assert state.vapour_pressure == approx(4662, abs=1)
    assert state.relative_humidity == approx(0.296, abs=5e-4)
    assert state.dew_point == approx(31.5, abs=0.15)  # the book reads it from a chart
    assert state.enthalpy == approx(133.2e3, rel=2e-3)  # its heat capacities differ a little


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.floats(-40, 200), st.floats(0.01, 1), st.floats(5e3, 1e6))
def test_any_measure_of_humidity_gives_the_same_air(celsius, share, pressure):
    state = some_air(celsius, share, pressure)
    assert state.dew_point - 1e-7 <= state.wet_bulb <= celsius
    for name in ("humidity_ratio", "wet_bulb", "dew_point"):
        again = moist_air(celsius, pressure=pressure, **{name: getattr(state, name)})
        # At 0 °C the pressures over ice and over water differ by a part in 10,000.
        assert again.relative_humidity == approx(state.relative_humidity, rel=1.1e-4)


def test_arrays_broadcast_and_match_scalars():
    states = moist_air([[-10], [50], [150]], relative_humidity=[0, 0.1])
    for name in ("wet_bulb", "dew_point", "humidity_ratio", "enthalpy", "density", "pressure"):
        single = getattr(moist_air(150, relative_humidity=0.1), name)
        assert type(single) is float
        assert getattr(states, name).shape == (3, 2)
        assert getattr(states, name)[2, 1] == approx(single)


def test_a_later_change_to_the_callers_array_changes_nothing():
    celsius = np.array([60.0])
    state = moist_air(celsius, humidity_ratio=0.01)
    celsius[0] = 20
    assert state.wet_bulb == approx([moist_air(60, humidity_ratio=0.01).wet_bulb])


def test_perfectly_dry_air_has_no_dew_point():
    assert moist_air(60, relative_humidity=0).dew_point == -np.inf


def test_a_state_prints_in_the_units_that_people_use():
    assert "30.0 g/kg" in repr(moist_air(55, humidity_ratio=0.030))


@pytest.mark.parametrize(
    ("celsius", "keywords", "cause"),
    [
        (60, {}, "exactly one"),
        (60, {"relative_humidity": 0.2, "wet_bulb": 30}, "exactly one"),
        (60, {"relative_humidity": 12}, "for 12 % give 0.12"),
        (60, {"relative_humidity": -0.1}, "at least 0"),
        (333.15, {"relative_humidity": 0.1}, "kelvin, give 60"),
        (-41, {"relative_humidity": 0.1}, "dry_bulb is -41"),
        (np.nan, {"relative_humidity": 0.1}, "finite"),
        ("60", {"relative_humidity": 0.1}, "must be a number"),
        (20, {"humidity_ratio": [0.01, 0.02]}, "0.02 is supersaturated: it holds at most 0.0147"),
        (60, {"humidity_ratio": 15}, "g/kg"),
        (40, {"wet_bulb": 41}, "supersaturated"),
        (40, {"dew_point": 41}, "supersaturated"),
        (60, {"wet_bulb": 15}, "dry air has a wet bulb of 21.2"),
        (150, {"relative_humidity": 0.5}, "boiling point"),
        (150, {"wet_bulb": 101}, "boiling point"),
        (60, {"relative_humidity": 0.1, "pressure": 101.3}, "convert kPa"),
        ([1, 2], {"relative_humidity": [0.1, 0.2, 0.3]}, "shapes"),
    ],
)
def test_impossible_air_is_refused_by_name(celsius, keywords, cause):
    with pytest.raises(InputError, match=cause):
        moist_air(celsius, **keywords)
