"""Answers to the exercises on moist air and moist food."""

from dryingbook.equations import air
from dryingbook.equations.symbols import P, Y, epsilon, p_v
from dryingbook.exercises.answers import Formula, Number, Pick
from dryingbook.models.air import moist_air
from dryingbook.models.isotherms import Isotherm
from dryingbook.models.moisture import moisture_from_mass


def _psychrometer(pressure: float) -> float:
    return float(1000 * moist_air(55, wet_bulb=30, pressure=pressure).humidity_ratio)


def _open_sack() -> str:
    return "gains" if Isotherm.of("onion").water_activity(0.15, 30) < 0.5 else "loses"


def _heat_for_water(exhaust: float | None, *, from_zero: bool = False) -> float:
    outside = moist_air(25, relative_humidity=0.6)
    heated = moist_air(60, humidity_ratio=outside.humidity_ratio)
    leaving = moist_air(exhaust or heated.wet_bulb, wet_bulb=heated.wet_bulb)
    heat = heated.enthalpy - (0 if from_zero else outside.enthalpy)
    return float(heat / (leaving.humidity_ratio - heated.humidity_ratio) / 1e6)


ANSWERS = {
    "1.1": Number(
        lambda: moisture_from_mass(900, 4000 * 7 / 50),
        "kg/kg",
        basis="dry",
        slips={
            "That is the moisture at the start. The tray has dried since.": lambda: (
                moisture_from_mass(50, 7)
            ),
            "That is the whole mass over the dry mass. Count only the water.": lambda: (
                1 + moisture_from_mass(900, 4000 * 7 / 50)
            ),
        },
    ),
    "1.2": Formula(
        lambda: air.relative_humidity.at({p_v: air.vapour_pressure.rhs}),
        slips={
            "That is the vapour pressure. Now compare it with saturation.": lambda: (
                air.vapour_pressure.rhs
            ),
            "That holds only in very dry air: the dry air's pressure is P − p_v, not P.": lambda: (
                air.relative_humidity.at({p_v: Y * P / epsilon})
            ),
        },
    ),
    "1.3": Number(
        lambda: _psychrometer(80000),
        "g/kg",
        slips={
            "That is the answer at sea level. Y_s depends on the pressure, here 80 kPa.": lambda: (
                _psychrometer(101325)
            ),
            "That is the saturated air at the wet bulb, Y_s. The drying air holds less.": lambda: (
                1000 * moist_air(30, relative_humidity=1, pressure=80000).humidity_ratio
            ),
        },
    ),
    "1.4": Pick(
        _open_sack,
        {
            "gains": "The onion's water activity is below the air's relative humidity.",
            "loses": "Water moves towards the lower activity. Find the onion's, and compare.",
        },
    ),
    "1.5": Number(
        lambda: _heat_for_water(45),
        "MJ/kg",
        slips={
            "That is for air that leaves saturated. This air leaves at 45 °C.": lambda: (
                _heat_for_water(None)
            ),
            "The outside air brings some enthalpy free. Count only what the heater adds.": lambda: (
                _heat_for_water(45, from_zero=True)
            ),
        },
    ),
}
