"""A drying rate that is a cubic in the moisture, and its drying time in closed form."""

import sympy as sp

from dryingbook.equations.periods import batch_rate, moisture_change, rate_curve, separate
from dryingbook.equations.symbols import X_0, N, X, X_f, hourly_flux
from dryingbook.symbolic import (
    ANY,
    Evaluate,
    Let,
    Rewrite,
    Substitute,
    correlation,
    definition,
    derived,
    law,
    symbol,
)

c_3 = symbol("leading_coefficient", "c_3", "kg/(m² s)", "coefficient of the cube", 3e-4, ANY)
r = symbol("real_root", "r", "kg/kg", "real root of the cubic", 0.006, ANY)
u = symbol("pair_centre", "u", "kg/kg", "real part of the complex roots", 1.15, ANY)
s = symbol("pair_spread", "s", "kg/kg", "imaginary part of the complex roots", 0.65)
X_start = symbol("moisture_at_zero", "X(0)", "kg/kg", "moisture when the clock starts", 1)

factored_cubic = law("A cubic rate with one real root", N, c_3 * (X - r) * ((X - u) ** 2 + s**2))


def _common_denominator(time: sp.Expr) -> sp.Expr:
    squares = [(point - u) ** 2 + s**2 for point in (r, X_0, X_f)]
    held = {sp.expand(square): sp.Dummy() for square in squares}
    tidy = sp.factor_terms(time.xreplace(held), clear=False)
    return tidy.xreplace(dict(zip(held.values(), squares, strict=True)))


cubic_time = derived(
    "Drying time on a cubic rate curve",
    batch_rate,
    Substitute("Put in the cubic, in factors.", factored_cubic),
    separate,
    Evaluate("Partial fractions give two logarithms and an arctangent."),
    Rewrite("Take out the common denominator.", _common_denominator),
)

initial_value_problem = derived(
    "The drying curve as a differential equation",
    moisture_change,
    Substitute("In steady air the rate depends on the moisture alone.", rate_curve),
)
initial_condition = definition("The initial condition", X_start, X_0)

apple_rate = correlation(
    "Drying rate of apple",
    N,
    hourly_flux * (1.0665 * X**3 - 2.4515 * X**2 + 1.8635 * X - 0.011239),
    valid={X: (0.0061, 1)},
    source="the cubic paper, fitted there to an experiment that it does not describe",
)


def _apple_factors() -> dict[sp.Symbol, sp.Expr]:
    cubic = sp.Poly(apple_rate.rhs / hourly_flux, X)
    real, _, upper = sorted(cubic.nroots(n=16), key=lambda root: (not root.is_real, sp.im(root)))
    return {c_3: cubic.LC() * hourly_flux, r: real, u: sp.re(upper), s: sp.im(upper)}


apple_time = derived(
    "Drying time of apple",
    cubic_time,
    Let("Put in the roots of the apple's cubic.", _apple_factors, apple_rate),
)
