"""A run's history as named arrays, in the units that people read."""

from typing import Any

import numpy as np

from dryingbook.equations import air, boiler, chamber, exchanger, moisture, product, recirculation
from dryingbook.equations.chamber import T_in, m_dot
from dryingbook.equations.product import T_p, Theta
from dryingbook.equations.recirculation import T_out
from dryingbook.equations.symbols import (
    HOUR,
    G,
    H,
    L_v,
    N,
    P,
    T,
    T_wb,
    X,
    Y,
    Y_in,
    m,
    m_s,
    p_v,
    phi,
    t,
    v,
)
from dryingbook.models import psychrometry
from dryingbook.models.dryers import chamber as chamber_dryer
from dryingbook.models.dryers import recirculating
from dryingbook.models.dryers.dryer import MEGA, Dryer, evaluate
from dryingbook.models.dryers.marching import State
from dryingbook.symbolic import Array

Series = dict[str, Array]


def _trays(dryer: Dryer[Any], history: list[State], values: Any) -> tuple[Series, Array]:
    """A column for each tray or row, and the evaporation from them all in kg/s."""
    levels = np.array([[state.cells[index] for index in dryer.trays] for state in history]).T
    wanted = {
        "moisture_db": X,
        "product_temperature_C": T_p,
        "air_temperature_C": T,
        "wet_bulb_C": T_wb,
        "humidity_g_kg": Y,
        "relative_humidity": phi,
        "retention": Theta,
        "flux_kg_m2_h": N,
        "evaporation": m_dot,
    }
    if chamber.T_i in dryer.cell.place:
        wanted |= {"inner_wall_C": chamber.T_i, "outer_wall_C": chamber.T_o}
    found = dryer.cell.observe(list(wanted.values()), list(levels), values)
    trays = {name: each.T for name, each in zip(wanted, found, strict=True)}
    trays["humidity_g_kg"] = 1000 * trays["humidity_g_kg"]
    trays["flux_kg_m2_h"] = HOUR * trays["flux_kg_m2_h"]
    trays["retention"] = evaluate(product.retention, {Theta: trays["retention"]})
    return trays, trays.pop("evaporation").sum(axis=1)


def _batch(dryer: Dryer[Any], trays: Series, evaporation: Array) -> Series:
    mean = trays["moisture_db"].mean(axis=1)
    return {
        "mean_moisture_db": mean,
        "mass_kg": evaluate(moisture.moist_mass, {m_s: dryer.dry_mass, X: mean}),
        "evaporation_kg_h": HOUR * evaporation,
    }


def of_chamber(dryer: chamber_dryer.ChamberDryer, history: list[State]) -> tuple[Series, Series]:
    """The trays' series and the plant's. Before the trays go in, the product's values are NaN."""
    trays, evaporation = _trays(dryer, history, dryer.values)
    empty = np.array([state.time < 0 for state in history])
    for name in ("moisture_db", "product_temperature_C", "retention", "flux_kg_m2_h"):
        trays[name] = np.where(empty[:, None], np.nan, trays[name])
    evaporation = np.where(empty, np.nan, evaporation)
    totals = dict(
        zip(chamber_dryer.FLOWS, np.array([state.totals for state in history]).T, strict=True)
    )
    plant = _batch(dryer, trays, evaporation) | {"energy_MJ": totals["supplied"] / MEGA}
    if dryer.plant is None:
        return trays, plant | {"inlet_temperature_C": np.full(empty.shape, dryer.inlet.dry_bulb)}

    off = (
        np.array([state.time <= -60 * dryer.case.chamber.preheat_min for state in history]) & empty
    )
    given = dryer.values | {
        exchanger.epsilon_x: np.where(off, 0, dryer.values[exchanger.epsilon_x])
    }
    wanted = [*dryer.plant.unknowns, T_in, boiler.fuel, exchanger.Q_x, boiler.Q_f, boiler.Q_w]
    levels = list(np.array([state.cells[-1] for state in history]).T)
    given |= dict(zip(wanted, dryer.plant.observe(wanted, levels, given), strict=True))
    given[L_v] = evaluate(
        product.paper_latent_heat, {T_p: trays["product_temperature_C"].mean(axis=1)}
    )
    given[chamber.P_ev] = evaluate(chamber.evaporation_heat, given | {m_dot: evaporation})
    given[boiler.Q_f] = np.where(
        given[boiler.Q_f] > 0, given[boiler.Q_f], np.nan
    )  # no fire, no efficiency
    given[boiler.eta_b] = evaluate(boiler.boiler_efficiency, given)
    with np.errstate(divide="ignore", invalid="ignore"):
        papers = evaluate(boiler.paper_efficiency_definition, given)
    return trays, plant | {
        "inlet_temperature_C": given[T_in],
        "flue_gas_C": given[boiler.T_g],
        "steel_C": given[boiler.T_m],
        "water_C": given[exchanger.T_w],
        "return_water_C": evaluate(exchanger.water_side.solved_for(exchanger.T_r), given),
        "fuel_kg_h": HOUR * given[boiler.fuel],
        "heat_to_air_kW": given[exchanger.Q_x] / 1000,
        "boiler_efficiency": given[boiler.eta_b],
        "paper_efficiency": np.where(np.isfinite(papers), papers, np.nan),
        "efficiency": evaluate(boiler.plain_efficiency, given),
    }


def _outlet(dryer: Dryer[Any], enthalpy: Array, water: Array) -> tuple[Array, Array]:
    """Its temperature and vapour. Over cold fruit some water is mist, whose heat warms the air."""
    clear = dryer.air(evaluate(air.enthalpy.solved_for(T), {H: enthalpy, Y: water}), water)
    misty = clear.vapour_pressure > clear.saturation_pressure
    if not misty.any():
        return clear.dry_bulb, water
    # Mist obeys the balance of the wet bulb, which then lies between dry bulb and dew point.
    high = psychrometry.dew_point(np.maximum(clear.vapour_pressure, 1e-3))
    low = np.minimum(clear.dry_bulb, high)
    for _ in range(20):
        middle = (low + high) / 2
        above = psychrometry.humidity_from_wet_bulb(clear.dry_bulb, middle, clear.pressure) > water
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    fog = dryer.air(np.where(misty, low, clear.dry_bulb), water)
    most = {p_v: np.minimum(fog.vapour_pressure, fog.saturation_pressure), P: dryer.values[P]}
    return np.asarray(fog.dry_bulb), np.where(misty, evaluate(air.humidity_ratio, most), water)


def of_loop(dryer: recirculating.RecirculatingDryer, history: list[State]) -> tuple[Series, Series]:
    """The rows' series and the loop's. Stage 0 is the warm-up."""
    # The air has no state of its own at the start, so it is shown as it is after the first step.
    begin = [[*level] for level in history[1].cells]
    for level, fresh in zip(begin, history[0].cells, strict=True):
        for each in dryer.fresh_fruit():
            level[dryer.cell.place[each]] = fresh[dryer.cell.place[each]]
    history = [history[0]._replace(cells=list(begin), flows=history[1].flows), *history[1:]]
    names = recirculating.FLOWS + recirculating.REPORTS
    flows = dict(zip(names, np.array([state.flows for state in history]).T, strict=True))
    totals = dict(zip(names, np.array([state.totals for state in history]).T, strict=False))
    trays, evaporation = _trays(
        dryer, history, dryer.values | {G: flows["flow"], v: flows["speed"]}
    )
    plant = _batch(dryer, trays, evaporation)
    phase = np.repeat(np.arange(len(dryer.phases)), np.diff(dryer.starts))
    given = {
        G: flows["flow"],
        Y_in: flows["humidity"],
        L_v: evaluate(recirculation.paper_latent_heat, {}),
    }
    given[T_in] = np.array([each.setting.temperature for each in dryer.phases])[phase]
    given[T_out], vapour = _outlet(dryer, flows["outlet enthalpy"], flows["outlet humidity"])
    weighings = {m: plant["mass_kg"][1:], recirculation.m_before: plant["mass_kg"][:-1]}
    weighed = evaluate(
        recirculation.weighed_evaporation, weighings | {t: np.diff([s.time for s in history])}
    )
    return trays, plant | {
        "evaporation_from_temperatures_kg_h": HOUR
        * evaluate(recirculation.inferred_evaporation, given),
        "evaporation_from_weighings_kg_h": HOUR * np.append(np.nan, weighed),
        "energy_MJ": (totals["heater"] + totals["fan"]) / MEGA,
        "stage": phase + (dryer.case.warm_up is None),
        "inlet_temperature_C": given[T_in],
        "outlet_temperature_C": given[T_out],
        "inlet_humidity_g_kg": 1000 * flows["humidity"],
        "set_humidity_g_kg": 1000 * flows["set humidity"],
        "outlet_humidity_g_kg": 1000 * vapour,
        "outlet_mist_g_kg": 1000 * (flows["outlet humidity"] - vapour),
        "exhaust_ratio": flows["exhaust"],
        "air_flow_kg_s": flows["flow"],
        "air_speed_m_s": flows["speed"],
        "heater_kW": flows["heater"] / 1000,
        "fan_kW": flows["fan"] / 1000,
        "wall_loss_kW": flows["walls"] / 1000,
    }
