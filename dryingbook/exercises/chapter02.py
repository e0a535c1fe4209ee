"""Answers to the exercises on the constant-rate period."""

from dryingbook.equations import convection, evaporation
from dryingbook.equations.air import latent_heat
from dryingbook.equations.symbols import HOUR, N, h, m_w, t
from dryingbook.equations.velocity import reynolds_number
from dryingbook.exercises.answers import Formula, Number, Pick
from dryingbook.models.air import moist_air
from dryingbook.symbolic import d


def _rate(surface: float) -> float:
    rate = evaporation.constant_rate(
        heat_transfer_coefficient=35,
        temperature=70,
        wet_bulb=surface,
        latent_heat=latent_heat(temperature=34),
    )
    return float(HOUR * rate)


def _velocity_for(gain: float) -> float:
    now = convection.parallel_flow(density=1, velocity=2)
    return float(convection.parallel_flow(density=1, heat_transfer_coefficient=gain * now))


def _nusselt(length: float) -> float:
    return float(reynolds_number(velocity=2, length=length, kinematic_viscosity=2e-5) ** 0.8)


def _coefficient(length: float) -> float:
    return float(
        convection.coefficient_from_nusselt(
            nusselt=_nusselt(length), length=length, conductivity=0.028
        )
    )


def _cold_fruit() -> str:
    return "wets" if moist_air(60, humidity_ratio=0.012).dew_point > 4 else "dries"


ANSWERS = {
    "2.1": Number(
        lambda: _rate(34),
        "kg/(m² h)",
        slips={
            "Heat is driven by T − T_wb, not by the air's temperature alone.": lambda: _rate(0),
            "Two units have slipped: L_v must be in J/kg, and the rate for each hour.": lambda: (
                1000 * _rate(34) / HOUR
            ),
        },
    ),
    "2.2": Formula(
        lambda: evaporation.constant_rate.solved_for(h).at(
            {N: evaporation.drying_rate.at({d(m_w): m_w, d(t): t})}
        ),
        slips={
            "True so far. Now write N with what you measure: m_w, A and t.": lambda: (
                evaporation.constant_rate.solved_for(h).rhs
            )
        },
    ),
    "2.3": Number(
        lambda: _velocity_for(2),
        "m/s",
        slips={
            "The rate is not proportional to the velocity: it goes as the power 0.8.": lambda: 4,
            "The power is upside down: you need the ratio whose power 0.8 is 2.": lambda: (
                2 * 2**0.8
            ),
            "That is the factor on the velocity. Apply it to the 2 m/s.": lambda: (
                _velocity_for(2) / 2
            ),
        },
    ),
    "2.4": Pick(
        _cold_fruit,
        {
            "wets": "The fruit is below the air's dew point, so vapour condenses until it warms.",
            "dries": "Hot air is not enough. Compare p_s at the fruit's temperature with p_v.",
        },
    ),
    "2.5": Number(
        lambda: _coefficient(2) / _coefficient(0.5),
        slips={
            "That is the factor on Nu. The length also stands in Nu = h l / k_a.": lambda: (
                _nusselt(2) / _nusselt(0.5)
            ),
            "That is the short tray's over the long one's. Turn it over.": lambda: (
                _coefficient(0.5) / _coefficient(2)
            ),
        },
    ),
}
