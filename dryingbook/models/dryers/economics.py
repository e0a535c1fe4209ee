"""The cost of a run, and the inputs that move it most."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from dryingbook.equations.economy import cost_of_drying
from dryingbook.equations.symbols import HOUR
from dryingbook.models.dryers.cases import Case
from dryingbook.models.dryers.simulation import simulate


def cost_per_kg(figures: Any, *, fruit: float = 0, kwh: float = 0, hour: float = 0) -> Any:
    """The cost of 1 kg of dried fruit, from the figures of a simulation or the rows of a sweep.

    The prices are those of 1 kg of fresh fruit, 1 kWh of energy and 1 h of the dryer's time.
    """
    return cost_of_drying(
        mass=figures["dried_mass_kg"] + figures["water_removed_kg"],
        water_removed=figures["water_removed_kg"],
        specific_energy=1e6 * figures["energy_MJ_per_kg_water"],
        time=HOUR * figures["drying_time_h"],
        fruit_price=fruit,
        energy_price=kwh / (1000 * HOUR),
        dryer_price=hour / HOUR,
    )


def one_at_a_time(case: Case, spans: Mapping[str, Sequence[float]]) -> pd.DataFrame:
    """The case with each input at its low and its high value, indexed by key and by end."""
    runs = {
        (key, end): simulate(case.changed({key: value})).figures
        for key, span in spans.items()
        for end, value in zip(("low", "high"), span, strict=True)
    }
    return pd.DataFrame(runs).T
