"""What a referee would ask of a fit: is it worth its parameters, and what does it miss?"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from dryingbook.symbolic import Array

SIGNIFICANCE = 0.05
#: A residual below this is rounding. Exact data then rank the simplest exact model first.
EXACT = 1e-9
#: A curve may dip or rise by this much of the moisture ratio before it is flagged.
SLACK = 1e-3


class Flag(NamedTuple):
    """A caution about a fit: a fixed `code`, a word or two for a table, and a sentence."""

    code: str
    brief: str
    message: str


class RunsTest(NamedTuple):
    """Runs of one sign among the residuals, against those of a random order (Wald-Wolfowitz)."""

    runs: int
    expected: float
    p_value: float  #: the chance of so few runs


def aicc(sse: float, points: int, parameters: int) -> float | None:
    """Akaike's criterion for small samples, or None if there are too few points for it.

    The variance of the readings is estimated too, and counts as a parameter.
    """
    count = parameters + 1
    if points <= count + 1:
        return None
    misfit = points * math.log(max(sse / points, EXACT**2))
    return misfit + 2 * count + 2 * count * (count + 1) / (points - count - 1)


def runs_test(time: Array, residuals: Array) -> RunsTest | None:
    """The exact one-sided test, or None if the residuals are too few for it ever to object.

    Readings at one time have no order among themselves, so their mean is taken.
    """
    firsts = np.flatnonzero(np.diff(time, prepend=-np.inf))
    means = np.add.reduceat(residuals, firsts) / np.diff(firsts, append=len(time))
    signs = means[np.abs(means) > EXACT] > 0
    total, above = len(signs), int(signs.sum())
    below = total - above
    if total < 8 or not (above and below):
        return None
    runs = 1 + int(np.count_nonzero(np.diff(signs)))
    # r runs split the positives into i groups and the negatives into r - i, with i about r/2.
    counts = np.arange(2, runs + 1)
    fewer, more = counts // 2 - 1, (counts + 1) // 2 - 1
    orders = _log_choose(total, np.array(above))
    chance = sum(
        np.exp(_log_choose(above - 1, one) + _log_choose(below - 1, other) - orders).sum()
        for one, other in ((fewer, more), (more, fewer))
    )
    return RunsTest(runs, 1 + 2 * above * below / total, min(float(chance), 1.0))


def _log_choose(total: int, chosen: np.ndarray) -> Array:
    # Past the total, gammaln is infinite and the count comes out as 0, as it should.
    return np.asarray(gammaln(total + 1) - gammaln(chosen + 1) - gammaln(total - chosen + 1))


def shape_flags(time: Array, ratio: Array, last_reading: float, unit: str) -> list[Flag]:
    """Where a curve does what no drying sample can."""
    lost = ~np.isfinite(ratio)
    faults = {
        ("negative", "turns negative"): ratio < -SLACK,
        ("rises", "rises"): ratio > np.fmin.accumulate(ratio) + SLACK,
        ("breaks_off", "breaks off"): lost,
    }
    flags = []
    for (code, verb), where in faults.items():
        if where.any():
            when = time[where.argmax()]
            place = "within the readings" if when <= last_reading else "after the last reading"
            message = f"The curve {verb} at about {rounded(when, 2)} {unit}, {place}."
            flags.append(Flag(code, code.replace("_", " "), message))
    return flags


def rounded(value: float, digits: int) -> str:
    """A number to so many digits, with no exponent for everyday sizes."""
    text = f"{value:.{digits}g}"
    return f"{float(text):.12g}" if abs(value) < 1e7 else text
