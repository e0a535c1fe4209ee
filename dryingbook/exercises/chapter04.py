"""Answers to chapter 4, Sizing a tunnel."""

import sympy as sp
from scipy.optimize import brentq

from dryingbook.equations import tunnel
from dryingbook.equations.symbols import HOUR, G, Y_out, Y_s
from dryingbook.exercises.answers import Formula, Number
from dryingbook.explorers.tunnel import APPLES, COEFFICIENT
from dryingbook.models.air import moist_air
from dryingbook.models.moisture import dry_mass_of, to_dry_basis
from dryingbook.models.tunnel import Duty, Tunnel, size_tunnel, surface_humidity

_CARROT_AIR = moist_air(65, humidity_ratio=0.010)


def _carrot_air(*, dry_matter: bool = True, dry_basis: bool = True) -> float:
    fresh = 300 / HOUR
    solids = dry_mass_of(fresh, to_dry_basis(0.88)) if dry_matter else fresh
    start, end = to_dry_basis([0.88, 0.10]) if dry_basis else (0.88, 0.10)
    duty = Duty(solids, start, end, critical_moisture=start)
    return duty.least_air_flow(_CARROT_AIR)


def _carrot_air_up_to(ceiling: float) -> float:
    """The flow that follows from a mistaken ceiling on the humidity."""
    room = surface_humidity(_CARROT_AIR) - _CARROT_AIR.humidity_ratio
    return float(_carrot_air() * room / (ceiling - _CARROT_AIR.humidity_ratio))


def _exhaust() -> sp.Expr:
    return tunnel.first_period_area.solved_for(Y_out).rhs


def _apples(temperature: float, humidity: float, flow: str = "counter-current") -> Tunnel:
    air = moist_air(temperature, humidity_ratio=humidity)
    return size_tunnel(APPLES, air, 5, COEFFICIENT, flow)


def _area_at_the_limit(flow: str) -> float:
    inlet = brentq(lambda t: _apples(t, 0.012, flow).product_temperature.max() - 60, 55, 100)
    return float(_apples(inlet, 0.012, flow).area)


def _with_endless_air() -> sp.Expr:
    outlet = tunnel.countercurrent_balance.solved_for("humidity_ratio").at({tunnel.F: tunnel.F_c})
    area = tunnel.countercurrent_area.at({Y_out: outlet})
    # Every part is a ratio of polynomials in G, whose limit is that of the leading terms.
    (logarithm,) = area.atoms(sp.log)
    scale, inside = (sp.limit(sp.cancel(e), G, sp.oo) for e in (area / logarithm, *logarithm.args))
    return scale * sp.log(inside)


ANSWERS = {
    "4.1": Number(
        _carrot_air,
        "kg/s",
        slips={
            "S is the flow of dry matter, not of fresh carrot.": lambda: _carrot_air(
                dry_matter=False
            ),
            "The water balance needs both moistures on the dry basis.": lambda: _carrot_air(
                dry_basis=False
            ),
            "The air cools as it takes up water: take Y_s at the wet bulb, not at 65 °C.": lambda: (
                _carrot_air_up_to(moist_air(65, relative_humidity=1).humidity_ratio)
            ),
            "Wet-basis moistures cannot be subtracted: each is a share of another mass.": (
                lambda: _carrot_air(dry_matter=False, dry_basis=False)
            ),
        },
    ),
    "4.2": Formula(
        _exhaust,
        slips={
            "That is the driving force at the outlet. Take it from Y_s.": lambda: Y_s - _exhaust(),
            "The exponent has the wrong sign: the driving force must shrink.": lambda: (
                _exhaust().subs(G, -G)
            ),
        },
    ),
    "4.3": Number(
        lambda: _apples(70, 0.019).area,
        "m²",
        slips={
            "That is the co-current tunnel.": lambda: _apples(70, 0.019, "co-current").area,
            "That is the falling-rate zone alone.": lambda: _apples(70, 0.019).second_area,
        },
    ),
    "4.4": Formula(
        _with_endless_air,
        slips={
            "The wet share is F/F_c, so F_c also stands in front of the logarithm.": lambda: (
                _with_endless_air() / tunnel.F_c
            )
        },
    ),
    "4.5": Number(
        lambda: min(map(_area_at_the_limit, ("counter-current", "co-current"))),
        "m²",
        tolerance=0.02,
        slips={
            "That is the best counter-current tunnel. How hot may co-current air be?": (
                lambda: _area_at_the_limit("counter-current")
            ),
            "Try co-current air as hot as the limit on the fruit allows.": lambda: (
                _apples(70, 0.012).area
            ),
        },
    ),
}
