"""A whole tunnel, against a numerical march along it and against its balances."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from dryingbook import InputError, NeverReachedError, moist_air
from dryingbook.equations import tunnel_duty
from dryingbook.models.tunnel import FLOWS, Duty, size_tunnel, surface_humidity

AIR = moist_air(70, humidity_ratio=0.012)
APPLES = Duty(32 / 3600, 5.25, 0.25, critical_moisture=2.5, equilibrium_moisture=0.1)
COEFFICIENT = 0.034


def assert_matches_a_march(duty, air_flow, flow):
    sized = size_tunnel(duty, AIR, air_flow, COEFFICIENT, flow)
    saturated = moist_air(AIR.wet_bulb, relative_humidity=1).humidity_ratio
    along, floor = flow == "co-current", duty.equilibrium_moisture

    def slopes(_, state):
        wet = min(1, (state[0] - floor) / (duty.critical_moisture - floor))
        flux = COEFFICIENT * wet * (saturated - state[1])
        return -flux / duty.solids_flow, (flux if along else -flux) / air_flow

    entry = [duty.initial_moisture, 0.012 if along else sized.exhaust_humidity]
    march = solve_ivp(slopes, (0, sized.area), entry, rtol=1e-11, atol=1e-13, dense_output=True)
    moisture, humidity = march.sol(sized.position)
    assert sized.moisture == approx(moisture, rel=1e-6)
    assert sized.humidity == approx(humidity, rel=1e-6)
    leaving = sized.exhaust_humidity if along else 0.012
    assert march.y[:, -1] == approx([duty.final_moisture, leaving], rel=1e-6)


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("critical", [2.5, 8, 0.2], ids=["both", "falling", "constant"])
def test_profiles_are_those_of_a_march(flow, critical):
    assert_matches_a_march(replace(APPLES, critical_moisture=critical), 4, flow)


@pytest.mark.parametrize("flow", FLOWS)
def test_the_air_flow_at_which_the_cocurrent_formula_reads_zero_over_zero(flow):
    matched = APPLES.solids_flow * (5.25 - 0.1) / (surface_humidity(AIR) - 0.012)
    assert_matches_a_march(APPLES, matched, flow)


def test_the_air_keeps_its_wet_bulb_and_the_product_lies_between_the_bulbs():
    sized = size_tunnel(APPLES, AIR, 4, COEFFICIENT)
    states = moist_air(sized.air_temperature, humidity_ratio=sized.humidity)
    assert states.wet_bulb == approx(AIR.wet_bulb, abs=1e-6)
    assert sized.product_temperature[sized.moisture >= 2.5] == approx(AIR.wet_bulb)
    # At the exit 0.15/2.4 of the surface is wet, and takes that share of a wet surface's heat.
    assert 70 - sized.product_temperature[-1] == approx((70 - AIR.wet_bulb) / 16)


def test_an_array_of_air_flows_gives_a_tunnel_for_each():
    flows = np.array([3, 5, 9])
    counter, co = (size_tunnel(APPLES, AIR, flows, COEFFICIENT, flow) for flow in FLOWS)
    assert co.area[1] == approx(size_tunnel(APPLES, AIR, 5, COEFFICIENT, "co-current").area)
    assert np.all(counter.area < co.area)
    assert flows * (counter.exhaust_humidity - 0.012) == approx(160 / 3600)


def test_the_heat_for_each_kilogram_of_water_is_the_heaters():
    sized, cold = size_tunnel(APPLES, AIR, 5, COEFFICIENT), moist_air(25, humidity_ratio=0.012)
    heat = tunnel_duty.heat_for_water(
        enthalpy=AIR.enthalpy,
        unheated_enthalpy=cold.enthalpy,
        inlet_humidity=0.012,
        outlet_humidity=sized.exhaust_humidity,
    )
    assert heat == approx(5 * (1005 + 1880 * 0.012) * 45 / (160 / 3600), rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "kind", "cause"),
    [
        ({"final_moisture": 0.1}, NeverReachedError, "never reached.*equilibrium"),
        ({"final_moisture": 6}, InputError, "below the initial"),
        ({"critical_moisture": 0.1}, InputError, "critical moisture"),
        ({"solids_flow": 0}, InputError, "solids_flow is 0"),
        ({"initial_moisture": "wet"}, InputError, "initial_moisture must be a number"),
    ],
)
def test_an_impossible_duty_is_refused(changes, kind, cause):
    with pytest.raises(kind, match=cause):
        replace(APPLES, **changes)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"air_flow": 2}, r"saturated before.*more than 2\.\d+ kg/s"),
        ({"air": moist_air(40, relative_humidity=1)}, "enters saturated"),
        ({"air": moist_air(2, relative_humidity=0.1)}, "would freeze"),
        ({"air": moist_air([60, 70], humidity_ratio=0.01)}, "one state"),
        ({"flow": "cross"}, "'counter-current' or 'co-current'"),
        ({"humidity_coefficient": -1}, "humidity_coefficient is -1"),
    ],
)
def test_an_impossible_tunnel_is_refused(changes, cause):
    usual = {"air": AIR, "air_flow": 5, "humidity_coefficient": COEFFICIENT}
    with pytest.raises(InputError, match=cause):
        size_tunnel(APPLES, **usual | changes)
