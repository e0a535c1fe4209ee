"""Answers to chapter 9, Recirculation and humidity control."""

from dryingbook.equations import recirculation as loop
from dryingbook.equations.symbols import HOUR, Y_in, c_v
from dryingbook.exercises.answers import Formula, Number, Pick
from dryingbook.models.air import moist_air


def _exhaust_percent(outdoors: float = 0.010) -> float:
    given = {"evaporation": 24 / HOUR, "air_flow": 0.8, "inlet_humidity": 0.045}
    return float(100 * loop.control_law(ambient_humidity=outdoors, **given))


def _on_a_colder_day() -> str:
    mild, cold = (moist_air(day, relative_humidity=0.7).humidity_ratio for day in (25, 5))
    return "closes" if _exhaust_percent(cold) < _exhaust_percent(mild) else "opens"


def _from_thermometers(latent_factor: float = 1, less: float = 0) -> float:
    ends = {"inlet_temperature": 70, "outlet_temperature": 58, "inlet_humidity": 0.030}
    latent = latent_factor * loop.paper_latent_heat() - less
    return float(HOUR * loop.inferred_evaporation(air_flow=0.4, latent_heat=latent, **ends))


ANSWERS = {
    "9.1": Number(
        _exhaust_percent,
        "%",
        slips={
            "That is the share sent back. The exhaust ratio is the share let out.": (
                lambda: 100 - _exhaust_percent()
            ),
            "The exhaust leaves at the outlet's humidity, which is above the set point.": (
                lambda: 100 * _exhaust_percent() / (100 - _exhaust_percent())
            ),
            "The outdoor air brings water in with it.": lambda: _exhaust_percent(0),
        },
    ),
    "9.2": Formula(
        lambda: loop.settled_humidity.rhs,
        slips={
            "That is the humidity at the outlet. The nozzles get less, by m_dot / G.": (
                lambda: loop.humidity_gain.at({Y_in: loop.settled_humidity.rhs})
            ),
            "Here x is the share let out, not the share sent back.": (
                lambda: loop.settled_humidity.at({loop.x: 1 - loop.x})
            ),
        },
    ),
    "9.3": Pick(
        _on_a_colder_day,
        {
            "opens": "At the same relative humidity, which air holds more grams of water?",
            "closes": "Cold air holds less water, so less of it carries the same vapour away.",
            "stays": "The law depends on the humidity ratio outdoors, not the relative humidity.",
        },
    ),
    "9.4": Number(
        lambda: 1000 * moist_air(75, wet_bulb=50).humidity_ratio,
        "g/kg",
        slips={
            "That air has its dew point at 50 °C. Its wet bulb is higher.": (
                lambda: 1000 * moist_air(50, relative_humidity=1).humidity_ratio
            ),
        },
    ),
    "9.5": Number(
        _from_thermometers,
        "kg/h",
        slips={
            "That is the misprint: the latent heat is not multiplied by the air flow.": (
                lambda: _from_thermometers(0.4)
            ),
            "The new vapour carries sensible heat too: add c_v T_out to the latent heat.": (
                lambda: _from_thermometers(less=c_v.typical * 58)
            ),
        },
    ),
}
