"""Proofs reject what is false, and solvers follow the laws that they come from."""

import pytest
import sympy as sp
from pytest import approx

from dryingbook import Isotherm, PolynomialRate, TabulatedRate, moist_air
from dryingbook.equations import air, convection, cubic, evaporation, moisture, periods, velocity
from dryingbook.equations.symbols import A, N, X, m_s, t
from dryingbook.symbolic import d, derived, law, steps, unit
from dryingbook.symbolic.algebra import Relation
from dryingbook.symbolic.proof import faults

ONE_OF_EACH_STEP = [
    periods.first_period_time,
    periods.two_period_time,
    periods.falling_moisture,
    periods.log_mean_time,
    periods.log_mean_of_equals,
    cubic.cubic_time,
    velocity.least_energy_velocity,
]


@pytest.mark.parametrize("factor", [-1, sp.Rational("1.001")])
@pytest.mark.parametrize("equation", ONE_OF_EACH_STEP, ids=repr)
def test_no_step_accepts_a_wrong_result(equation, factor):
    history = equation.history()
    for step, before, after in zip(equation.steps, history, history[1:], strict=False):
        assert step.holds(before, after), step.why
        assert not step.holds(before, Relation(after.lhs, factor * after.rhs)), step.why


def test_groups_must_be_pure_and_complete():
    (step,), (before, after) = convection.similarity.steps, convection.similarity.history()
    first, *others = after.rhs.args
    for groups in (others, [first * A, *others]):
        assert not step.holds(before, Relation(after.lhs, after.rhs.func(*groups)))


def test_an_arctangent_that_the_integrator_drops_is_caught(monkeypatch):
    sound = steps.antiderivative
    monkeypatch.setattr(steps, "antiderivative", lambda *a: sound(*a).replace(sp.atan, lambda _: 0))
    again = derived("Again", cubic.cubic_time.start, *cubic.cubic_time.steps)
    assert any("Partial fractions" in fault for fault in faults(again))


@pytest.mark.parametrize(
    ("rhs", "cause"),
    [
        (m_s / A, "does not match"),
        (m_s / (A * t) + X, "does not match"),
        (m_s / (A * t) * sp.exp(t), "must be a pure number"),
        (m_s / (A * unit("min")), "min is 60 SI units"),
    ],
)
def test_wrong_dimensions_are_caught(rhs, cause):
    (fault,) = faults(law("Wrong", N, rhs))
    assert cause in fault


def test_a_changed_water_balance_changes_every_drying_time():
    curves = [
        PolynomialRate([-0.011239, 1.8635, -2.4515, 1.0665]),
        PolynomialRate([0, 0, 1]),
        PolynomialRate([2]),
        TabulatedRate([0, 0.5, 1], [0.1, 1, 1]),
    ]

    def times():
        return [curve.drying_time(1, 0.1, 1) for curve in curves]

    before = times()
    with periods.water_balance.replaced(-2 * m_s * d(X)):
        assert times() == approx([2 * each for each in before])
    assert times() == before


def test_changed_laws_reach_the_wet_bulb_the_isotherm_and_the_drying_rate():
    def numbers():
        rate = evaporation.wet_bulb_rate(temperature_coefficient=1e-5, temperature=60, wet_bulb=30)
        equilibrium = Isotherm.of("tomato").equilibrium_moisture(0.5, 45)
        return moist_air(60, humidity_ratio=0.01).wet_bulb, equilibrium, rate

    wet_bulb, equilibrium, rate = numbers()
    with (
        air.vapour_enthalpy.replaced(air.vapour_enthalpy.rhs / 2),
        moisture.gab.replaced(3 * moisture.gab.rhs),
        convection.newton_law.replaced(2 * convection.newton_law.rhs),
    ):
        warmer, *others = numbers()
    assert warmer > wet_bulb + 3  # evaporation that takes less heat cools less
    assert others == approx([3 * equilibrium, 2 * rate])


def test_a_derivation_that_breaks_down_is_a_fault_and_not_a_crash():
    broken = derived("Broken", convection.newton_law, steps.Evaluate("No integral."))
    assert "could not be worked out" in faults(broken)[0]
