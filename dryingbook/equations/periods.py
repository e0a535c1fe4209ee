"""Drying times: the water balance of a batch, integrated for constant and straight-line rates."""

import sympy as sp

from dryingbook.equations.evaporation import drying_rate
from dryingbook.equations.symbols import X_0, A, K_u, N, N_c, X, X_c, X_e, X_f, m_s, m_w, t
from dryingbook.symbolic import (
    ANY,
    Evaluate,
    Integrate,
    Let,
    Limit,
    Recognise,
    Rewrite,
    Solve,
    Substitute,
    d,
    definition,
    derived,
    law,
    symbol,
)

t_1 = symbol("first_period", "t_1", "s", "length of the constant-rate period", 7000)
t_2 = symbol("second_period", "t_2", "s", "length of the falling-rate period", 18000)
k = symbol("rate_slope", "k", "kg/(m² s)", "slope of a straight rate curve", 1.5e-4, ANY)
N_z = symbol("rate_intercept", "N_z", "kg/(m² s)", "that line's rate at zero moisture", 2e-5, ANY)
N_0 = symbol("initial_flux", "N_0", "kg/(m² s)", "drying rate at the start", 4e-4)
N_f = symbol("final_flux", "N_f", "kg/(m² s)", "drying rate at the end", 1e-4)
N_lm = symbol("log_mean_flux", r"N_\mathrm{lm}", "kg/(m² s)", "logarithmic mean rate", 2e-4)

water_balance = law("What evaporates, the product loses", d(m_w), -m_s * d(X))
batch_rate = derived(
    "Drying rate from the fall in moisture",
    drying_rate,
    Substitute("The moisture falls as water leaves: hence the minus sign.", water_balance),
)
moisture_change = derived(
    "Fall in moisture in a short time", batch_rate, Solve("Solve for the change.", d(X))
)

rate_curve = definition(
    "A rate curve: a reference rate times a shape", N, N_c * sp.Function("f")(X)
)
separate = Integrate("Separate the variables, and add up the time.", t, X, X_0, X_f)
drying_time = derived(
    "The drying-time integral",
    batch_rate,
    Substitute("In steady air the rate depends on the moisture alone.", rate_curve),
    separate,
)
constant_rate_time = derived(
    "Drying time at a constant rate",
    batch_rate,
    Let("The rate does not change.", {N: N_c}),
    separate,
    Evaluate("Integrate."),
)

falling_rate = law("The falling rate", N, K_u * (X - X_e))
falling_rate_balance = derived(
    "Water balance of the falling period",
    batch_rate,
    Substitute("The rate is proportional to the water that can still leave.", falling_rate),
)
falling_time = derived(
    "Drying time at a falling rate",
    falling_rate_balance,
    separate,
    Evaluate("The integral is a logarithm."),
)
falling_rate_time = derived(
    "Length of the falling-rate period",
    falling_time,
    Let("The period starts at the critical moisture.", {t: t_2, X_0: X_c}),
)
falling_moisture = derived(
    "Moisture during a falling rate", falling_time, Solve("Solve for the moisture.", X_f)
)
critical_rate = derived(
    "Drying rate at the critical point",
    falling_rate,
    Let("The two periods meet at the critical moisture.", {N: N_c, X: X_c}),
)
first_period_balance = derived(
    "Water balance of the constant period",
    batch_rate,
    Let("The rate does not change.", {N: N_c}),
    Substitute("It equals the falling rate at the critical point.", critical_rate),
)
first_period_time = derived(
    "Length of the constant-rate period",
    first_period_balance,
    Integrate("Add up the time down to the critical moisture.", t, X, X_0, X_c),
    Evaluate("Nothing under the integral varies, so no logarithm appears."),
    Let("Name it.", {t: t_1}),
)
_above_equilibrium = {X_f >= X_e: "a moisture below equilibrium is never reached"}
falling_time_from_rate = derived(
    "Drying time at a falling rate, from the constant rate",
    falling_time,
    Substitute("The critical point fixes the slope.", critical_rate.solved_for(K_u)),
    requires={X_c >= X_0: "the rate only falls below the critical moisture", **_above_equilibrium},
)
both_periods = definition("Both periods together", t, t_1 + t_2)
two_period_time = derived(
    "Drying time through both periods",
    both_periods,
    Substitute("Put in the length of each.", first_period_time, falling_rate_time),
    Substitute("The critical point fixes the slope.", critical_rate.solved_for(K_u)),
    Rewrite("Take out the common factor.", lambda time: sp.collect(time, m_s / (A * N_c))),
    requires={
        X_c <= X_0: "a batch that starts below the critical moisture has no constant period",
        X_f <= X_c: "a batch that ends above the critical moisture has no falling period",
        **_above_equilibrium,
    },
)

linear_rate = law("A straight rate curve", N, k * X + N_z)
linear_rate_time = derived(
    "Drying time on a straight rate curve",
    batch_rate,
    Substitute("Put in the straight line.", linear_rate),
    separate,
    Evaluate("The integral is a logarithm."),
    removable=k * (X_0 - X_f) / (k * X_f + N_z),
)
log_mean = definition(
    "Logarithmic mean rate", N_lm, (N_0 - N_f) / sp.log(N_0 / N_f), removable=N_0 / N_f - 1
)
log_mean_of_equals = derived(
    "Logarithmic mean of equal rates", log_mean, Limit("Let the two rates meet.", N_f, N_0)
)
_intercept = derived(
    "Intercept of the line through the end point",
    linear_rate,
    Let("The line passes through the end point.", {N: N_f, X: X_f}),
    Solve("Solve for the intercept.", N_z),
)
_slope = derived(
    "Slope of the line through both points",
    linear_rate,
    Let("The line passes through the starting point.", {N: N_0, X: X_0}),
    Substitute("It passes through the end point too.", _intercept),
    Solve("Solve for the slope.", k),
)


def _cancel_in_logarithm(time: sp.Expr) -> sp.Expr:
    return time.replace(sp.log, lambda ratio: sp.log(sp.cancel(ratio)))


segment_time = derived(
    "Drying time between two points of a rate curve",
    linear_rate_time,
    Substitute("Draw the line through the two points.", _intercept, _slope),
    Rewrite("Cancel inside the logarithm.", _cancel_in_logarithm),
    removable=N_0 / N_f - 1,
)
log_mean_time = derived(
    "Drying time from the logarithmic mean rate",
    segment_time,
    Recognise("Recognise the logarithmic mean.", log_mean),
)
