"""What a reader should know of a run before trusting it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dryingbook.equations import evaporation, product
from dryingbook.equations.symbols import HOUR, L_v, T, T_wb, h
from dryingbook.models import kinetics
from dryingbook.models.dryers.chamber import ChamberDryer
from dryingbook.models.dryers.dryer import Dryer, evaluate
from dryingbook.models.dryers.recirculating import RecirculatingDryer
from dryingbook.models.dryers.series import Series

_NOTICEABLE = 0.5  # K


def cautions(
    dryer: Dryer[Any], figures: dict[str, Any], trays: Series, plant: Series
) -> Iterator[str]:
    """Each caution as a sentence or two."""
    loaded = ~np.isnan(plant["mean_moisture_db"])
    trays, plant = ({name: each[loaded] for name, each in s.items()} for s in (trays, plant))
    if figures["drying_time_h"] is None:
        yield (
            f"The load is not dry after {dryer.case.solver.max_time_h:g} h (solver.max_time_h): its "
            f"moisture is {dryer.as_target(plant['mean_moisture_db'][-1]):.1f} %, against a target of "
            f"{dryer.as_target(dryer.target):.1f} %. The figures are those up to then."
        )
    if isinstance(dryer, ChamberDryer):
        yield from _of_chamber(dryer, figures, trays, plant)
    if isinstance(dryer, RecirculatingDryer):
        yield from _of_loop(dryer, figures, plant)
    if trays["product_temperature_C"].min() < 0:
        yield "The product is below 0 °C for a time. The model lets nothing freeze, so it warms too soon."
    if not getattr(dryer.case, "paper_kinetics", None):
        drying = plant.get("stage", np.ones(loaded.sum())) > 0
        speed = (
            plant["air_speed_m_s"]
            if "stage" in plant
            else np.full(drying.shape, dryer.case.air.speed_m_s)
        )
        # The air that enters, once it is warm, is what a product's runs can be compared with.
        met = {
            "temperature_C": plant["inlet_temperature_C"][drying],
            "relative_humidity_percent": 100 * trays["relative_humidity"][drying, 0],
            "velocity_m_s": speed[drying],
            "thickness_mm": np.array([dryer.product.slices.thickness_mm]),
        }
        for key, values in met.items():
            span = getattr(dryer.product.ranges, key)
            if (
                span
                and values.size
                and (outside := values[(values < 0.98 * span[0]) | (values > 1.02 * span[1])]).size
            ):
                worst = outside[np.argmax(np.abs(outside - np.mean(span)))]
                yield (
                    f"The product's rate is known for {key} from {span[0]:g} to {span[1]:g}, "
                    f"and this run reaches {worst:.3g}."
                )


def _of_chamber(
    dryer: ChamberDryer, figures: dict[str, Any], trays: Series, plant: Series
) -> Iterator[str]:
    case, condenses = dryer.case, figures["condensate_kg"] > 1e-3 * figures["water_removed_kg"]
    if case.boiler:
        if plant["water_C"].max() > 100:
            yield "The boiler's water passes 100 °C. It would boil, which the model leaves out."
        if (
            coolest := plant["water_C"].min()
        ) < case.boiler.thermostat_C - case.boiler.thermostat_band_K:
            yield (
                f"The boiler's water is as cool as {coolest:.0f} °C during drying, against a thermostat at "
                f"{case.boiler.thermostat_C:g} °C. It needs a longer warm-up or a larger fire."
            )
    if not case.paper_kinetics:
        if condenses:
            yield f"The air saturates, and {figures['condensate_kg']:.3g} kg of water condenses in the chamber."
        return
    air, bulb = trays["air_temperature_C"], trays["wet_bulb_C"]
    pace = kinetics.pace(dryer.form, dryer.values, air, bulb, trays["relative_humidity"])
    wet = {
        h: pace.surface_transfer,
        T: air,
        T_wb: bulb,
        L_v: evaluate(product.bulb_latent_heat, {T_wb: bulb}),
    }
    too_fast = trays["flux_kg_m2_h"] > HOUR * evaluate(evaporation.constant_rate, wet)
    chill = np.where(too_fast, bulb - trays["product_temperature_C"], 0).max()
    broken = "The paper's kinetics take no notice of the air, and here they"
    if chill > _NOTICEABLE:
        yield f"{broken} cool the product as much as {chill:.0f} K below the wet bulb, which evaporation cannot do."
    if condenses:
        yield f"{broken} go on drying into saturated air: {figures['condensate_kg']:.3g} kg condenses again."
    if np.any(trays["moisture_db"] < pace.equilibrium_moisture):
        yield f"{broken} dry the product below its equilibrium with that air."


def _of_loop(dryer: RecirculatingDryer, figures: dict[str, Any], plant: Series) -> Iterator[str]:
    for stage in np.unique(plant["stage"]):
        now = plant["stage"] == stage
        found, wanted = plant["inlet_humidity_g_kg"][now], plant["set_humidity_g_kg"][now]
        if abs(miss := (found - wanted)[np.argmax(np.abs(found - wanted))]) > 0.01 * wanted[0]:
            yield (
                f"In stage {stage} the damper reaches its stop, {'open' if miss > 0 else 'shut'}, and cannot hold "
                f"{wanted[0]:.3g} g/kg: the humidity {'rises' if miss > 0 else 'falls'} to {wanted[0] + miss:.3g} g/kg."
            )
    if figures["drying_time_h"] and (reached := plant["stage"][-1]) < len(dryer.case.stages):
        yield f"The load is dry in stage {reached} of {len(dryer.case.stages)}. The later stages do not run."
    if figures["cooling_MJ"] > 0.01 * figures["energy_MJ"]:
        yield (
            f"At times the fan or the hot fruit gives more heat than the schedule allows. The {figures['cooling_MJ']:.3g} MJ "
            "is taken as thrown away, at no cost."
        )
