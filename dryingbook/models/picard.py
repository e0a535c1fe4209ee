"""Picard's successive guesses at a drying curve, and the time for which they must converge."""

import numpy as np
from numpy.polynomial import Polynomial

from dryingbook.equations import periods
from dryingbook.equations.symbols import A, N, N_c, X, m_s, t
from dryingbook.models.polynomial import PolynomialRate
from dryingbook.models.rates import BATCH
from dryingbook.symbolic import Array, d

_STEPS = 200


def guaranteed_time(rate: PolynomialRate, start: float, reach: float, load: float) -> float:
    """The Picard-Lindelöf interval: how soon the moisture could stray `reach` from `start`.

    `load` is in kg of dry matter/m², and the time is in the rate's own unit.

    >>> guaranteed_time(PolynomialRate([0, 2]), start=1.5, reach=0.5, load=4)
    0.5
    """
    start, reach = X.single(start, "start"), X.single(reach, "reach", positive=True)
    load = m_s.single(load, "load", positive=True, unit="kg/m²")
    curve, box = Polynomial(rate.coefficients), (start - reach, start + reach)
    turns = np.clip(curve.deriv().roots().real, *box)
    fastest = np.abs(curve(np.append(turns, box))).max()
    return float(periods.constant_rate_time.function(*BATCH, N_c)(load, 1, reach, 0, fastest))


def iterates(
    rate: PolynomialRate, start: float, load: float, duration: float, count: int
) -> tuple[Array, Array]:
    """Times up to `duration`, and a row of moistures for each of the iterates 0 to `count`.

    The integrals are taken by trapezoids. Where an iterate runs away, it is NaN.

    >>> times, guesses = iterates(PolynomialRate([0, 1]), 1, load=1, duration=0.5, count=2)
    >>> guesses[:, -1].round(6).tolist()
    [1.0, 0.5, 0.625]
    """
    load = m_s.single(load, "load", positive=True, unit="kg/m²")
    times = np.linspace(0, t.single(duration, "duration", positive=True, unit=""), _STEPS + 1)
    change = periods.moisture_change.function(N, m_s, A, d(t))
    curve, guesses = Polynomial(rate.coefficients), [np.full(times.shape, X.single(start, "start"))]
    for _ in range(count):
        rates = curve(guesses[-1])
        steps = change((rates[1:] + rates[:-1]) / 2, load, 1, times[1])
        guess = start + np.append(0, np.cumsum(steps))
        guesses.append(np.where(np.abs(guess) < 1e6, guess, np.nan))
    return times, np.array(guesses)
