"""Answers to the exercises on designing a dryer."""

from functools import partial
from typing import Any

import sympy as sp

from dryingbook.equations.economy import energy_for_water
from dryingbook.equations.symbols import L_0, Y_out
from dryingbook.exercises.answers import Formula, Number
from dryingbook.models.dryers.cases import Case
from dryingbook.models.dryers.simulation import simulate


def _once_through(outlet_humidity: float = 0.016) -> float:
    air = {"ambient_temperature": 15, "ambient_humidity": 0.007, "outlet_temperature": 45}
    joules = energy_for_water(outlet_humidity=outlet_humidity, wall_loss=0, evaporation=1, **air)
    return float(joules) / 1e6


def _break_even() -> sp.Expr:
    _, exhaust = energy_for_water.rhs.as_independent(Y_out)
    return sp.solve(exhaust - L_0, Y_out)[0]


def _tomato(figure: str, changes: dict[str, Any]) -> float:
    return float(simulate(Case.read("tomato-design").changed(changes)).figures[figure])


ANSWERS = {
    "12.1": Number(
        _once_through,
        "MJ/kg",
        slips={
            "That is the evaporation alone. Add the exhaust, with humidities in kg/kg.": partial(
                _once_through, 9
            )
        },
    ),
    "12.2": Formula(_break_even),
    "12.3": Number(
        lambda: _tomato("energy_MJ_per_kg_water", {"ambient.temperature_C": -5}),
        "MJ/kg",
        slips={
            "That is the case as it comes, at 20 °C.": lambda: _tomato("energy_MJ_per_kg_water", {})
        },
    ),
    "12.4": Number(lambda: 100 * _tomato("retention", {"load.thickness_mm": 6}), "%"),
}
