"""Answers to the two trial exercises of the opening chapter."""

from dryingbook.equations.convection import surface_heat_flow
from dryingbook.equations.symbols import T_s
from dryingbook.exercises.answers import Formula, Number
from dryingbook.models.moisture import to_dry_basis

ANSWERS = {
    "0.1": Number(lambda: to_dry_basis(0.9), "kg/kg", basis="dry"),
    "0.2": Formula(lambda: surface_heat_flow.solved_for(T_s).rhs),
}
