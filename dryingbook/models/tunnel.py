"""Sizing a continuous tunnel, zone by zone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dryingbook.equations import air as mixture
from dryingbook.equations import tunnel, tunnel_duty
from dryingbook.equations.symbols import K_Y, X_0, G, P, T, T_wb, X, X_e, X_f, Y, Y_in, Y_s, p_s
from dryingbook.equations.tunnel import F, F_c, S
from dryingbook.errors import InputError, NeverReachedError
from dryingbook.models.air import MoistAir
from dryingbook.models.psychrometry import saturation_pressure
from dryingbook.symbolic import Array, plain

FLOWS = ("counter-current", "co-current")
_POINTS = 40  # of a profile, in each zone


@dataclass(frozen=True)
class Duty:
    """What a tunnel must do. The flow of dry matter is in kg/s, and moistures are dry basis."""

    solids_flow: float
    initial_moisture: float
    final_moisture: float
    critical_moisture: float
    equilibrium_moisture: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            (S if name == S.name else X).single(value, name, positive=name == S.name)
        start, end, floor = self.initial_moisture, self.final_moisture, self.equilibrium_moisture
        if end >= start:
            raise InputError(
                f"The final moisture ({end:g}) must lie below the initial moisture ({start:g})."
            )
        if self.critical_moisture <= floor:
            raise InputError(
                f"The critical moisture ({self.critical_moisture:g}) must lie above the "
                f"equilibrium moisture ({floor:g})."
            )
        if end <= floor:
            raise NeverReachedError(
                f"A final moisture of {end:g} kg/kg is never reached: drying stops at the "
                f"equilibrium moisture, {floor:g} kg/kg."
            )

    def least_air_flow(self, air: MoistAir) -> float:
        """The flow of dry air, kg/s, that would leave saturated from an endless tunnel."""
        saturated = surface_humidity(air)
        if air.wet_bulb > air.dry_bulb - 1e-3:
            raise NeverReachedError("The air enters saturated, so no flow of it dries anything.")
        least = tunnel_duty.least_air_flow.function(S, X_0, X_f, Y_in, Y_s)
        ends = self.initial_moisture, self.final_moisture
        return float(least(self.solids_flow, *ends, air.humidity_ratio, saturated))


@dataclass(frozen=True)
class Tunnel:
    """A sized tunnel. Its profiles run from where the product enters to where it leaves."""

    first_area: Any  #: m² of the constant-rate zone
    second_area: Any  #: m² of the falling-rate zone
    exhaust_humidity: Any  #: kg/kg
    position: Array  #: m² that the product has passed
    moisture: Array  #: kg/kg, dry basis
    humidity: Array  #: kg/kg
    air_temperature: Array  #: °C
    product_temperature: Array  #: °C

    @property
    def area(self) -> Any:
        """The drying surface of both zones, m²."""
        return self.first_area + self.second_area

    def __repr__(self) -> str:
        if np.ndim(self.area):
            return f"<tunnels for {self.area.size} air flows>"
        return (
            f"Constant-rate zone {self.first_area:7.1f} m²\n"
            f"Falling-rate zone  {self.second_area:7.1f} m²\n"
            f"Whole tunnel       {self.area:7.1f} m²\n"
            f"Exhaust air        {1000 * self.exhaust_humidity:7.1f} g/kg\n"
            f"Hottest product    {self.product_temperature.max():7.1f} °C"
        )


def surface_humidity(air: MoistAir) -> float:
    """The humidity ratio over a wet surface at the wet bulb of one state of air, kg/kg."""
    if not isinstance(air, MoistAir) or np.ndim(air.dry_bulb):
        raise InputError("air must be one state of air, as moist_air(70, humidity_ratio=0.01).")
    if air.wet_bulb <= 0:
        raise InputError(f"The wet bulb is {air.wet_bulb:.1f} °C, so the product would freeze.")
    vapour = saturation_pressure(np.asarray(air.wet_bulb))
    return float(mixture.saturation_humidity.function(p_s, P)(vapour, air.pressure))


def size_tunnel(
    duty: Duty,
    air: MoistAir,
    air_flow: ArrayLike,
    humidity_coefficient: float,
    flow: str = "counter-current",
) -> Tunnel:
    """The drying surface that an insulated tunnel needs, and the profiles along it.

    Parameters
    ----------
    duty
        The product's flow and moistures. It may enter below its critical moisture, or leave above.
    air
        The air as it enters.
    air_flow
        Kg/s of dry air. An array gives a tunnel for each, along the last axis of the profiles.
    humidity_coefficient
        The drying rate of a wet surface for each unit of humidity ratio, kg/(m² s).
    flow
        "counter-current" or "co-current".

    Examples
    --------
    >>> from dryingbook import moist_air
    >>> apples = Duty(32 / 3600, 5.25, 0.25, critical_moisture=2.5, equilibrium_moisture=0.1)
    >>> round(size_tunnel(apples, moist_air(70, humidity_ratio=0.012), 5, 0.034).area)
    186
    """
    if flow not in FLOWS:
        raise InputError(f"flow must be {' or '.join(map(repr, FLOWS))}, not {flow!r}.")
    coefficient = K_Y.single(humidity_coefficient, positive=True)
    rate, least = G.checked(air_flow, positive=True), duty.least_air_flow(air)
    if np.any(rate <= least):
        raise NeverReachedError(
            f"{rate.min():.3g} kg/s of air would be saturated before it had taken up all the "
            f"water, however long the tunnel. This duty needs more than {least:.3g} kg/s."
        )
    start, end, along = duty.initial_moisture, duty.final_moisture, flow == "co-current"
    floor, saturated = duty.equilibrium_moisture, surface_humidity(air)
    change = min(max(duty.critical_moisture, end), start)  # where the zones meet
    tail = floor + np.geomspace(change - floor, end - floor, _POINTS)
    moisture = np.stack([np.linspace(start, change, _POINTS), tail])
    moisture = moisture.reshape(moisture.shape + (1,) * rate.ndim)
    free_of = tunnel_duty.free_moisture.function(X, X_e)
    free, critical = free_of(moisture, floor), free_of(duty.critical_moisture, floor)

    passed = (start, moisture) if along else (moisture, end)
    balance = tunnel_duty.exhaust_humidity.function(X_0, X_f, S, G, Y_in)
    humidity = balance(*passed, duty.solids_flow, rate, air.humidity_ratio)
    inlet = 0 if along else -1
    first_air, second_air = (
        {
            "air_flow": rate,
            "saturation_humidity": saturated,
            "inlet_humidity": zone[inlet],
            "outlet_humidity": zone,
        }
        for zone in humidity
    )
    first = tunnel.first_period_area(**first_air, humidity_coefficient=coefficient)
    # The falling zone's formulas start from the critical point. A product that enters drier is
    # one whose critical point is its entry, with a coefficient smaller in the same proportion.
    entry = free_of(change, floor)
    second = (tunnel.cocurrent_area if along else tunnel.countercurrent_area)(
        **second_air,
        **({} if along else {"final_free_moisture": free_of(end, floor)}),
        solids_flow=duty.solids_flow,
        critical_free_moisture=entry,
        humidity_coefficient=coefficient * entry / critical,
    )
    # Areas count from the air's inlet to each zone, and positions from the product's.
    first, second = (np.abs(zone - zone[0]) for zone in (first, second))

    warmth = tunnel_duty.adiabatic_temperature.function(Y, T_wb, Y_s)
    temperature = warmth(humidity, air.wet_bulb, saturated)
    surface = tunnel_duty.product_temperature.function(T, T_wb, F, F_c)
    product = surface(temperature, air.wet_bulb, np.minimum(free, critical), critical)
    profiles = [first, first[-1] + second], moisture + 0 * rate, humidity, temperature, product
    return Tunnel(
        plain(first[-1]),
        plain(second[-1]),
        plain(humidity.max(axis=(0, 1))),
        *(np.concatenate(list(zones)) for zones in profiles),
    )
