"""Answers to chapter 5, The cubic drying curve."""

import sympy as sp

from dryingbook.equations import cubic, periods
from dryingbook.equations.cubic import r, s, u
from dryingbook.equations.symbols import X
from dryingbook.exercises.answers import Formula, Number
from dryingbook.explorers.cubic import LOAD, apple_curve
from dryingbook.models.moisture import to_dry_basis
from dryingbook.models.picard import guaranteed_time
from dryingbook.models.polynomial import PolynomialRate
from dryingbook.symbolic import Evaluate, Let, Substitute, derived

_PEAR = PolynomialRate([-0.03, 0.71, -2.3, 2])


def _triple_root_time() -> sp.Expr:
    return derived(
        "Drying time with a triple root",
        periods.batch_rate,
        Substitute("Put in the cubic.", cubic.factored_cubic),
        Let("Its roots coincide.", {u: r, s: 0}),
        periods.separate,
        Evaluate("Integrate."),
    ).rhs


ANSWERS = {
    "5.1": Number(
        lambda: apple_curve().drying_time(to_dry_basis(0.45), to_dry_basis(0.12), 2.5),
        "h",
        slips={
            "The cubic needs its moistures on the dry basis.": lambda: apple_curve().drying_time(
                0.45, 0.12, 2.5
            ),
            "That is for 1 kg/m². Multiply by the load.": lambda: apple_curve().drying_time(
                to_dry_basis(0.45), to_dry_basis(0.12), 1
            ),
        },
    ),
    "5.2": Formula(lambda: cubic.factored_cubic.rhs.diff(X).subs(X, r)),
    "5.3": Number(
        lambda: guaranteed_time(apple_curve(), 0.3, 0.2, LOAD),
        "h",
        slips={
            "That uses the rate at the start. Take the greatest rate in the whole box.": (
                lambda: PolynomialRate([apple_curve()(0.3)]).drying_time(0.3, 0.1, LOAD)
            ),
        },
    ),
    "5.4": Number(
        lambda: _PEAR.moisture(1e4, start=1, dry_mass_per_area=1),
        "kg/kg",
        slips={
            "That is a root, but the pears meet another one first.": lambda: min(_PEAR.roots.real)
        },
    ),
    "5.5": Formula(_triple_root_time),
}
