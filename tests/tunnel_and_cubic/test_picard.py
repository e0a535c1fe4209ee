"""Picard's iterates, against a Taylor series and the closed form."""

from math import factorial

import numpy as np
import pytest
from pytest import approx

from dryingbook import InputError, PolynomialRate
from dryingbook.explorers.cubic import other_roots
from dryingbook.models.picard import guaranteed_time, iterates

APPLE = PolynomialRate([-0.011239, 1.8635, -2.4515, 1.0665])


def test_iterates_of_a_straight_rate_are_the_taylor_sums_of_the_exponential():
    times, guesses = iterates(PolynomialRate([0, 3]), 2, load=1.5, duration=1, count=4)
    terms = [2 * (-2 * times) ** n / factorial(n) for n in range(5)]
    assert guesses == approx(np.cumsum(terms, axis=0), abs=1e-4)


def test_in_the_guaranteed_time_iterates_stay_in_the_box_and_reach_the_closed_form():
    times, guesses = iterates(APPLE, 0.6, 2, guaranteed_time(APPLE, 0.6, 0.4, 2), count=10)
    assert np.abs(guesses - 0.6).max() <= 0.4
    assert guesses[-1] == approx(APPLE.moisture(times, 0.6, 2), abs=1e-5)


@pytest.mark.parametrize(("start", "reach"), [(0.7, 0.1), (0.6, 0.4), (0.2, 0.7)])
def test_the_fastest_rate_is_found_inside_the_box_or_at_either_edge(start, reach):
    box = np.linspace(start - reach, start + reach, 20001)
    fastest = np.abs(np.polyval([1.0665, -2.4515, 1.8635, -0.011239], box)).max()
    assert guaranteed_time(APPLE, start, reach, 2) == approx(2 * reach / fastest, rel=1e-8)


def test_an_iterate_that_runs_away_ends_without_overflow():
    _, guesses = iterates(APPLE, 0.6, 1, duration=20, count=12)
    assert np.isnan(guesses[-1, -1])
    assert np.isfinite(guesses[-1, :10]).all()


def test_a_box_of_no_height_is_refused():
    with pytest.raises(InputError, match="reach is 0"):
        guaranteed_time(APPLE, 0.6, 0, 1)


@pytest.mark.parametrize(("square", "start"), [(0, 0.6), (-0.01, 0.5), (-0.01, 0.7)])
def test_the_explorer_of_roots_does_not_dry_from_a_root(square, start):
    with pytest.raises(InputError, match="is a root"):
        other_roots.compute(square=square, centre=0.6, start=start)
