"""The tunnel's areas, against a numerical march along the tunnel."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

from dryingbook import InputError
from dryingbook.equations import tunnel

FLOW, COEFFICIENT, INLET, SATURATED, CRITICAL = 1.5, 0.03, 0.012, 0.036, 4.0
AIR = {
    "air_flow": FLOW,
    "humidity_coefficient": COEFFICIENT,
    "inlet_humidity": INLET,
    "saturation_humidity": SATURATED,
}
MATCHED = FLOW * (SATURATED - INLET) / CRITICAL  # these solids hold just what saturates the air

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=20)


def march(area, free, solids, direction):
    """Humidity and free moisture after following the air over `area`."""

    def slopes(_, state):
        flux = COEFFICIENT * (SATURATED - state[0]) * state[1] / CRITICAL
        return flux / FLOW, -direction * flux / solids

    return solve_ivp(slopes, (0, area), [INLET, free], "DOP853", rtol=1e-12, atol=1e-14).y[:, -1]


def cocurrent(solids, **known):
    return tunnel.cocurrent_area(
        **AIR, solids_flow=solids, critical_free_moisture=CRITICAL, **known
    )


@seeded
@given(st.floats(0.1, 200))
def test_constant_rate_zone(area):
    outlet, _ = march(area, CRITICAL, 1, direction=0)
    assert tunnel.first_period_area(**AIR, outlet_humidity=outlet) == approx(area, rel=1e-9)


@seeded
@given(st.floats(1, 80), st.floats(0.2, 5))
def test_cocurrent_falling_zone(area, load):
    outlet, _ = march(area, CRITICAL, load * MATCHED, direction=1)
    assert cocurrent(load * MATCHED, outlet_humidity=outlet) == approx(area, rel=1e-8)


@seeded
@given(st.floats(0.05, 3), st.floats(0.1, 1))
def test_countercurrent_falling_zone(final, load):
    solids = load * MATCHED
    outlet = INLET + solids * (CRITICAL - final) / FLOW
    area = tunnel.countercurrent_area(
        **AIR,
        outlet_humidity=outlet,
        solids_flow=solids,
        critical_free_moisture=CRITICAL,
        final_free_moisture=final,
    )
    assert march(area, final, solids, direction=-1) == approx([outlet, CRITICAL], rel=1e-9)


@pytest.mark.parametrize("offset", [0, 1e-15, -1e-13, 1e-10, -1e-7, 9e-5, 2e-4, -2e-4])
def test_cocurrent_zone_at_and_near_the_removable_point(offset):
    solids = MATCHED * (1 + offset)
    outlet, _ = march(60, CRITICAL, solids, direction=1)
    assert cocurrent(solids, outlet_humidity=outlet) == approx(60, rel=1e-9)
    assert cocurrent(solids, second_area=60) == approx(outlet, rel=1e-9)


def test_the_limit_at_the_removable_point():
    outlet, _ = march(60, CRITICAL, MATCHED, direction=1)
    assert tunnel.matched_cocurrent_area(**AIR, outlet_humidity=outlet) == approx(60, rel=1e-9)


@pytest.mark.parametrize(
    ("load", "outlet", "cause"),
    [
        (2, 0.04, "cannot leave wetter"),
        (0.5, 0.03, "more water than the product has"),
        (0.5, 0.05, "cannot leave wetter"),  # past both poles, where the logarithm is real again
        (2, SATURATED, "no physical"),
        (2, 0.01, "no physical"),
    ],
)
def test_an_outlet_that_no_tunnel_reaches_is_refused(load, outlet, cause):
    with pytest.raises(InputError, match=cause):
        cocurrent(load * MATCHED, outlet_humidity=outlet)
