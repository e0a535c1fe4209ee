"""How fast a wet surface dries in given air."""

from typing import Any

from numpy.typing import ArrayLike

from dryingbook.equations import convection, evaporation
from dryingbook.equations.air import latent_heat
from dryingbook.equations.symbols import HOUR
from dryingbook.models.air import MoistAir


def hourly_rate(air: MoistAir, velocity: ArrayLike) -> Any:
    """The rate in kg/(m² h) of a wet surface with air flowing along it."""
    rate = evaporation.constant_rate(
        heat_transfer_coefficient=convection.parallel_flow(density=air.density, velocity=velocity),
        temperature=air.dry_bulb,
        wet_bulb=air.wet_bulb,
        latent_heat=latent_heat(temperature=air.wet_bulb),
    )
    return HOUR * rate
