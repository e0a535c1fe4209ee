"""Answers to the exercises on the falling-rate period."""

import numpy as np
import sympy as sp

from dryingbook.equations import periods
from dryingbook.equations.symbols import X_0, N_c, X, X_c, X_e, X_f
from dryingbook.equations.tunnel import F, F_c
from dryingbook.exercises.answers import Formula, Number
from dryingbook.models.moisture import to_dry_basis, to_wet_basis
from dryingbook.models.rates import TabulatedRate, TwoPeriodRate

_MOISTURES, _RATES = np.array([2.0, 1.0, 0.2]), np.array([1.0, 0.7, 0.1])


def _carrot(start: float = 7, equilibrium: float = 0.06) -> float:
    return float(TwoPeriodRate(1.5, 3, equilibrium).drying_time(start, 0.12, 0.6))


def _time_left(share: sp.Expr) -> sp.Expr:
    """The time until that share of the free moisture is left."""
    return sp.simplify(periods.falling_time.at({X_f: X_e + share * (X_0 - X_e)}))


def _by_plain_averages() -> float:
    times = periods.constant_rate_time(
        dry_mass=0.9,
        area=1,
        initial_moisture=_MOISTURES[:-1],
        final_moisture=_MOISTURES[1:],
        constant_flux=(_RATES[:-1] + _RATES[1:]) / 2,
    )
    return float(times.sum())


def _cabinet_after(hours: float, start: float) -> float:
    return float(100 * to_wet_basis(TwoPeriodRate(1.2, 2.5, 0.05).moisture(hours, start, 0.8)))


def _square_root_time() -> sp.Expr:
    """The drying-time integral, with free moisture as its variable."""
    shape = periods.rate_curve.rhs / N_c
    time = periods.drying_time.at({shape: sp.sqrt(F / F_c), X: F, X_0: F_c, X_f: 0})
    return time.doit()


ANSWERS = {
    "3.1": Number(
        _carrot,
        "h",
        slips={
            "That is the falling period alone. Add the constant period.": lambda: _carrot(start=3),
            "That keeps the constant rate to the end. Below X_c the rate falls.": lambda: (
                TwoPeriodRate(1.5, 0.12).drying_time(7, 0.12, 0.6)
            ),
            "The logarithm needs free moistures: take X_e from both.": lambda: _carrot(
                equilibrium=0
            ),
        },
    ),
    "3.2": Formula(
        lambda: _time_left(sp.S.Half),
        slips={
            "That is the time constant, in which the free moisture falls to 1/e.": lambda: (
                _time_left(1 / sp.E)
            ),
            "Halve the free moisture, X − X_e, and not X itself.": lambda: periods.falling_time.at(
                {X_f: X_0 / 2}
            ),
        },
    ),
    "3.3": Number(
        lambda: TabulatedRate(_MOISTURES, _RATES).drying_time(2, 0.2, 0.9),
        "h",
        slips={
            "That uses plain averages of the rates. Use logarithmic means.": _by_plain_averages,
            "That is for 1 kg/m². Multiply by the dry load.": lambda: TabulatedRate(
                _MOISTURES, _RATES
            ).drying_time(2, 0.2, 1),
            "One line from end to end misses the bend. Take each stretch by itself.": lambda: (
                TabulatedRate(_MOISTURES[::2], _RATES[::2]).drying_time(2, 0.2, 0.9)
            ),
        },
    ),
    "3.4": Number(
        lambda: _cabinet_after(4, 5.25),
        "%",
        basis="wet",
        slips={
            "The falling period has not lasted all 4 h. Take off the constant period.": lambda: (
                _cabinet_after(4, 2.5)
            ),
            "That is X, on the dry basis. Turn it into per cent on the wet basis.": lambda: (
                to_dry_basis(_cabinet_after(4, 5.25) / 100)
            ),
        },
    ),
    "3.5": Formula(
        lambda: _square_root_time().subs(F_c, X_c - X_e),
        slips={"True so far. Now write F_c with X_c and X_e.": _square_root_time},
    ),
}
