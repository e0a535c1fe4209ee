"""Answers to chapter 6, Choosing the air velocity."""

import sympy as sp

from dryingbook.equations import velocity
from dryingbook.equations.symbols import N, v
from dryingbook.equations.velocity import N_1
from dryingbook.exercises.answers import Formula, Number
from dryingbook.explorers.velocity import FAN
from dryingbook.symbolic import Equation, Let, PhysicalSymbol, Stationary, Substitute, derived, unit


def _growth(equation: Equation, cause: PhysicalSymbol, factor: float) -> float:
    """The factor by which a power law grows when one of its inputs grows by `factor`."""
    return float(
        sp.powsimp(
            sp.expand_power_base(equation.at({cause: factor * cause}) / equation.rhs, force=True)
        )
    )


def _cheapest(price: float) -> float:
    dearer = FAN | {"loss_coefficient": price * FAN["loss_coefficient"]}
    return float(velocity.least_energy_velocity(**dearer, wall_loss=600))


def _least_energy_by_similarity() -> sp.Expr:
    _, power = velocity.sherwood_correlation.rhs.as_coeff_exponent(velocity.Re)
    return derived(
        "Velocity of least energy, by similarity",
        velocity.energy_balance,
        Substitute("Put in the fan's power.", velocity.fan_power),
        Let("The rate follows the Reynolds number.", {N: N_1 * (v / unit("m/s")) ** power}),
        Stationary("Set the slope to zero.", v),
    ).rhs


ANSWERS = {
    "6.1": Number(
        lambda: 1.5 * _growth(velocity.velocity_for_flux, N, 1.2 / 0.8),
        "m/s",
        slips={
            "The rate grows more slowly than the velocity, as its power 0.8.": lambda: (
                1.5 * 1.2 / 0.8
            ),
            "That is the factor on the velocity. Apply it to the 1.5 m/s.": lambda: _growth(
                velocity.velocity_for_flux, N, 1.2 / 0.8
            ),
            "To undo the power 0.8, raise to 1/0.8.": lambda: 1.5 * (1.2 / 0.8) ** 0.8,
        },
    ),
    # The density stands beside the 0.347, so 5 % in either does the same.
    "6.2": Number(
        lambda: _growth(velocity.consistent_velocity, velocity.rho_a, 1.05),
        slips={
            "That is the first inversion, with the Reynolds number held fixed.": lambda: _growth(
                velocity.paper_velocity, velocity.rho_a, 1.05
            ),
            "That is for 5 % more in N_1. The 0.347 stands in N_2.": lambda: _growth(
                velocity.consistent_velocity, velocity.c, 1.05
            ),
            "The sensitivity holds for small changes only. Raise 1.05 to the power.": lambda: (
                1 + 0.05 / 0.15
            ),
        },
    ),
    "6.3": Formula(lambda: velocity.fan_power.at({v: velocity.least_energy_velocity.rhs})),
    "6.4": Number(
        lambda: _cheapest(3),
        "m/s",
        slips={
            "The price belongs under the cube root.": lambda: _cheapest(1) / 3,
            "Dearer electricity should slow the fan down.": lambda: _cheapest(1 / 3),
            "That is the velocity of least energy. Weigh the fan by its price.": lambda: _cheapest(
                1
            ),
        },
    ),
    "6.5": Formula(
        _least_energy_by_similarity,
        slips={"That is the answer for the power 0.8.": lambda: velocity.least_energy_velocity.rhs},
    ),
}
