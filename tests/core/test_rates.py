"""Drying times of rate curves, against quadrature, an ODE solver and Geankoplis."""

from itertools import pairwise

import mpmath
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.polynomial.polynomial import polyfromroots
from pytest import approx
from scipy.integrate import quad, solve_ivp

from dryingbook import InputError, NeverReachedError, PolynomialRate, TabulatedRate, TwoPeriodRate
from dryingbook.equations import cubic, periods
from dryingbook.models.polynomial import ConstantRate, LinearRate

APPLE = [-0.011239, 1.8635, -2.4515, 1.0665]
LOAD = 399 / 18.58
TABLE = [0.195, 0.150, 0.100, 0.065, 0.050, 0.040], [1.51, 1.21, 0.90, 0.71, 0.37, 0.27]

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=25)
below = st.integers(-2000, 90).map(lambda n: n / 1000)  # roots under every target
spans = st.tuples(st.floats(0.1, 1), st.floats(1e-9, 3)).map(lambda s: (s[0] + s[1], s[0]))


def quadrature(coefficients, start, end):
    with mpmath.workdps(25):
        points = [end + (mpmath.mpf(start) - end) * share for share in (0, 0.01, 0.1, 0.4, 1)]
        highest_first = [mpmath.mpf(each) for each in coefficients[::-1]]
        return float(mpmath.quad(lambda x: 1 / mpmath.polyval(highest_first, x), points))


def assert_right(roots, span, scale=1.0):
    coefficients = scale * polyfromroots(roots).real
    time = PolynomialRate(coefficients).drying_time(*span, 1)
    assert time == approx(quadrature(coefficients, *span), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("start", "end", "full", "without_constant"),
    [
        (1, 0.1, 2.38564724281112, 2.30989210087558),
        (1, 0.01, 4.18574005728762, 3.61227067503846),
        (0.6, 0.2, 1.03452555569263, 1.00467492086185),
    ],
)
def test_the_apples_check_values(start, end, full, without_constant):
    assert PolynomialRate(APPLE).drying_time(start, end, 1) == approx(full, rel=1e-12)
    bound = PolynomialRate([0, *APPLE[1:]]).drying_time(start, end, 1)
    assert bound == approx(without_constant, rel=1e-12)
    seconds = cubic.apple_time(dry_mass=1, area=1, initial_moisture=start, final_moisture=end)
    assert seconds == approx(3600 * full, rel=1e-12)


def test_the_shape_of_the_apples_curve():
    apple, moisture = PolynomialRate(APPLE), np.arange(0.6, 0.95, 1e-4)
    assert apple.roots.real.min() == approx(0.00607962014998, rel=1e-11)
    assert apple(116 / 22) == approx(98, abs=0.5)
    turns = np.flatnonzero(np.diff(np.sign(np.diff(apple(moisture)))))
    assert moisture[turns + 1] == approx([0.698, 0.834], abs=6e-4)


@seeded
@given(below, st.floats(-1, 3), st.floats(0.2, 3), spans, st.floats(1e-5, 10))
def test_one_real_root(root, centre, spread, span, scale):
    assert_right([root, centre + 1j * spread, centre - 1j * spread], span, scale)


@seeded
@given(below, below, below, spans)
def test_three_real_roots_below(first, second, third, span):
    assert_right([first, second, third], span)


@seeded
@given(below, st.floats(4.5, 9), st.floats(4.5, 9), spans)
def test_three_real_roots_on_both_sides(first, second, third, span):
    assert_right([first, second, third], span)


@seeded
@given(st.integers(-16, 1), st.integers(-16, 1), spans)
@example(0, 0, (1.0, 0.1))
def test_exactly_repeated_roots(double, other, span):
    assert_right([double / 16, double / 16, other / 16], span)
    assert_right([double / 16] * 3, span)


@seeded
@given(below, below, st.integers(2, 16), spans)
def test_nearly_repeated_roots(root, other, digits, span):
    gap = 10.0**-digits
    assert_right([root, root - gap, other], span)
    assert_right([root + 1j * gap, root - 1j * gap, other], span)
    assert_right([root, root - gap, root - 2 * gap], span)


@seeded
@given(st.lists(below, max_size=6), spans)
def test_other_degrees(roots, span):
    assert_right(roots, span)


@pytest.mark.parametrize("lead", [0, 1e-6, 1e-12, 1e-18, -1e-18, 1e-60])
def test_a_vanishing_leading_coefficient(lead):
    for coefficients in ([0.1, 1, 0.5, lead], [0.1, 1, 0, lead], [0.1, lead]):
        time = PolynomialRate(coefficients).drying_time(2, 0.1, 1)
        assert time == approx(quadrature(coefficients, 2, 0.1), rel=1e-9)


def test_a_rate_that_nearly_stalls_on_the_way():
    coefficients = polyfromroots([0.5 + 1e-5j, 0.5 - 1e-5j, -1]).real
    with mpmath.workdps(30):
        points = [0.5 + side * 10.0**-n for side in (-1, 1) for n in range(1, 7)]
        rate = [mpmath.mpf(each) for each in coefficients[::-1]]
        expected = mpmath.quad(lambda x: 1 / mpmath.polyval(rate, x), sorted(points))
    assert PolynomialRate(coefficients).drying_time(0.6, 0.4, 1) == approx(float(expected), 1e-9)


@pytest.mark.parametrize("root", [0.1, 0.2, 0.3, 0.35, 0.5, 0.7])
@pytest.mark.parametrize("multiplicity", [1, 2, 3])
def test_a_target_at_or_past_a_root_is_never_reached(root, multiplicity):
    curve = PolynomialRate(polyfromroots([root] * multiplicity + [-1] * (3 - multiplicity)))
    for target in (root, root / 2):
        with pytest.raises(NeverReachedError, match="never reached"):
            curve.drying_time(1, target, 1)


def test_geankoplis_9_7_1():
    assert ConstantRate(1.51).drying_time(0.38, 0.195, LOAD) == approx(2.631, abs=5e-4)
    curve = TabulatedRate(*TABLE)
    assert curve.drying_time(0.195, 0.04, LOAD) == approx(3.971, abs=5e-4)
    trapezoids = LOAD * np.trapezoid(1 / curve(curve.moistures), curve.moistures)
    assert trapezoids == approx(4.056, abs=5e-4)


def test_geankoplis_9_7_2():
    assert LinearRate(1.51 / 0.195).drying_time(0.195, 0.04, LOAD) == approx(4.393, abs=5e-4)
    assert TwoPeriodRate(1.51, 0.195).drying_time(0.38, 0.04, LOAD) == approx(7.024, abs=1e-3)
    seconds = periods.two_period_time(
        dry_mass=399,
        area=18.58,
        constant_flux=1.51 / 3600,
        initial_moisture=0.38,
        critical_moisture=0.195,
        final_moisture=0.04,
        equilibrium_moisture=0,
    )
    assert seconds / 3600 == approx(7.024, abs=1e-3)


@seeded
@given(st.lists(st.floats(0.01, 5), min_size=2, max_size=6), st.floats(0.5, 1), st.floats(0, 0.4))
@example([1, 1, 1 + 1e-12, 1 + 1e-6, 1 + 4e-6], 1, 0)
def test_a_table_against_quadrature(rates, start, end):
    moistures = np.linspace(0, 1, len(rates))
    knots = np.unique(np.clip(moistures, end, start))
    expected = sum(
        quad(lambda x: 1 / np.interp(x, moistures, rates), *piece, epsrel=1e-12)[0]
        for piece in pairwise(knots)
    )
    assert TabulatedRate(moistures, rates).drying_time(start, end, 1) == approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    "curve",
    [
        PolynomialRate(APPLE),
        PolynomialRate([0.01, -0.2, 1]),
        LinearRate(2, -0.2),
        TwoPeriodRate(0.6, 0.5, 0.1),
        TabulatedRate([0.1, 0.2, 0.6, 1], [0, 0.5, 0.3, 0.9]),
    ],
    ids=repr,
)
def test_moisture_against_time_solves_the_differential_equation(curve):
    times = np.linspace(0, 10, 11)
    solution = solve_ivp(
        lambda _, x: -curve(abs(x)) / 2, (0, 10), [1], "DOP853", times, rtol=1e-11, atol=1e-13
    )
    assert curve.moisture(times, 1, 2) == approx(solution.y[0], rel=1e-7)


def test_moisture_settles_at_the_root_or_at_nothing():
    assert PolynomialRate(APPLE).moisture(1e9, 1, 1) == approx(0.00607962014998)
    assert ConstantRate(2).moisture([0, 0.25, 0.5, 3], 1, 1) == approx([1, 0.5, 0, 0])


def test_arrays_broadcast_and_no_change_takes_no_time():
    times = PolynomialRate(APPLE).drying_time(1, [1, 0.1], [[1], [3]])
    assert times == approx(np.outer([1, 3], [0, 2.38564724281112]))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: PolynomialRate(APPLE).drying_time(1, 0, 1), r"never reached.*0\.00607962"),
        (lambda: PolynomialRate(APPLE).drying_time(0.005, 0.001, 1), "not positive at the start"),
        (lambda: PolynomialRate(APPLE).drying_time(0.1, 1, 1), "swapped"),
        (lambda: PolynomialRate(APPLE).drying_time(1, 0.1, 0), "dry_mass_per_area is 0"),
        (lambda: PolynomialRate(APPLE).drying_time(np.inf, 0.1, 1), "finite"),
        (lambda: PolynomialRate(APPLE).moisture(-1, 1, 1), "time is -1"),
        (lambda: PolynomialRate([]), "not all zero"),
        (lambda: PolynomialRate([1, np.nan]), "finite"),
        (lambda: PolynomialRate([1] * 14), "at most 12"),
        (lambda: ConstantRate(0), "rate is 0"),
        (lambda: ConstantRate(1).drying_time(1, -0.1, 1), "end is -0.1"),
        (lambda: LinearRate([1, 2]), "one number"),
        (lambda: TwoPeriodRate(1, 0.1, 0.2), "must lie above"),
        (lambda: TwoPeriodRate(1, 1, 0.1).drying_time(2, 0.1, 1), "never reached"),
        (lambda: TabulatedRate([1, 2], [1]), "one length"),
        (lambda: TabulatedRate([1, 1], [1, 2]), "listed twice"),
        (lambda: TabulatedRate([1, 2], [1, -2]), "rates is -2"),
        (lambda: TabulatedRate(*TABLE).drying_time(0.38, 0.04, 1), "at most 0.195"),
        (lambda: TabulatedRate(*TABLE).moisture(5, 0.195, LOAD), "where the table ends"),
    ],
)
def test_impossible_input_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
