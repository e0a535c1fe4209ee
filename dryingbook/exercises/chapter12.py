"""Answers to chapter 12, Design a dryer."""

from functools import partial
from typing import Any

import sympy as sp

from dryingbook.equations.economy import energy_for_water
from dryingbook.equations.recirculation import Y_amb
from dryingbook.equations.symbols import L_0, Y_out, c_w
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


def _vitamin_kept(millimetres: float) -> float:
    return 100 * _tomato("retention", {"load.thickness_mm": millimetres})


ANSWERS = {
    "12.1": Number(
        _once_through,
        "MJ/kg",
        slips={
            "That is the evaporation alone. Add the exhaust, with humidities in kg/kg.": partial(
                _once_through, 9
            ),
            "That is the exhaust alone. Add the evaporation.": (
                lambda: _once_through() - _once_through(9)
            ),
            "The water comes in at 15 °C, not at 0 °C. Take off what it brings.": (
                lambda: _once_through() + c_w.typical * 15 / 1e6
            ),
        },
    ),
    "12.2": Formula(
        _break_even,
        slips={
            "That is what the air gains. Add what it brought in.": lambda: _break_even() - Y_amb
        },
    ),
    "12.3": Number(
        lambda: _tomato("energy_MJ_per_kg_water", {"ambient.temperature_C": -5}),
        "MJ/kg",
        slips={
            "That is the case as it comes, at 20 °C.": lambda: _tomato("energy_MJ_per_kg_water", {})
        },
    ),
    "12.4": Number(
        lambda: _vitamin_kept(6),
        "%",
        slips={
            "That is for the slices of 10 mm. Read the row of 6 mm.": lambda: _vitamin_kept(10),
            "That is the share lost. Retention is the share kept.": lambda: 100 - _vitamin_kept(6),
        },
    ),
}
