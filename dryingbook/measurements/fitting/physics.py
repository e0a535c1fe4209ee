"""Fick's law for each run of known thickness, and Arrhenius's law across temperatures."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from dryingbook.errors import InputError
from dryingbook.measurements.activation import ArrheniusFit, fit_arrhenius
from dryingbook.measurements.diffusivity import DiffusivityFit, fit_diffusivity
from dryingbook.measurements.fitting.catalogue import book_model
from dryingbook.measurements.fitting.ranking import Ranking
from dryingbook.measurements.fitting.tables import Block
from dryingbook.measurements.fitting.uncertainty import Estimate
from dryingbook.measurements.fitting.wording import findings_blocks
from dryingbook.measurements.runs import SECONDS_IN, Run
from dryingbook.models.diffusion import checked_biot, diffusion_depth


@dataclass(frozen=True)
class Piece:
    """What Fick's law must know beside the thickness. See `fit_diffusivity`."""

    shape: str = "slab"
    faces: int = 2
    biot: float | Literal["fit"] = math.inf

    def check(self, runs: Sequence[Run]) -> None:
        """Refuse settings that are wrong, or that would be passed over in silence."""
        diffusion_depth(1e-3, self.shape, self.faces)
        if self.biot != "fit":
            checked_biot(self.biot)
        if self != Piece() and all(run.thickness is None for run in runs):
            raise InputError(
                "The shape, the faces and the Biot number serve the diffusivity, which needs the "
                "size of the piece. Add --thickness: the whole slice, or the diameter."
            )

    def diffusivity(self, run: Run, notes: list[str]) -> DiffusivityFit | None:
        """The fit, if the run allows one. If a run of known thickness does not, a note says why."""
        try:
            return None if run.thickness is None else fit_diffusivity(run, **vars(self))
        except InputError as error:
            notes.append(f"No diffusivity. {error}")
            return None


class Activation(NamedTuple):
    """Arrhenius's law through one rate of each of some runs."""

    runs: list[Run]
    rate: Literal["diffusivity", "modified_page_k"]
    fit: ArrheniusFit

    def blocks(self) -> list[Block]:
        """The result, what went into it, and what beside the temperature may have moved it."""
        rate = "diffusivity" if self.rate == "diffusivity" else "rate constant k of modified Page"
        text = f"From the {rate} of {', '.join(run.name for run in self.runs)}."
        others = [
            name.replace("_", " ")
            for name in ("relative_humidity", "velocity", "thickness")
            if len({getattr(run, name) for run in self.runs}) > 1
        ]
        mixed = f" These runs differ in {' and '.join(others)} too, which this energy takes in."
        table, *cautions = findings_blocks(self.fit)
        return [table, text + mixed * bool(others), *cautions]

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON."""
        return {"runs": [run.name for run in self.runs], "rate": self.rate, **self.fit.to_dict()}


def activations(
    runs: Sequence[Run], diffusivities: Sequence[DiffusivityFit | None], notes: list[str]
) -> list[Activation]:
    """An activation energy for each series of runs that spans several temperatures."""
    fitted = dict(zip(runs, diffusivities, strict=True))
    found = []
    for series in _series([x for x in runs if x.temperature is not None and x.ratio_of != "mass"]):
        fick = [fit for run in series if (fit := fitted[run])]
        try:
            if len(fick) == len(series):
                found.append(Activation(series, "diffusivity", fit_arrhenius(fick)))
            else:
                rates: list[Any] = [_rate_constant(run) for run in series]
                line = fit_arrhenius(rates, _temperatures(series))
                found.append(Activation(series, "modified_page_k", line))
        except InputError as error:
            notes.append(f"No activation energy. {error}")
    return found


def _temperatures(runs: Sequence[Run]) -> list[float]:
    return [run.conditions["temperature"] for run in runs]


def _series(runs: list[Run]) -> list[list[Run]]:
    """Runs whose names differ only in the temperature, so that two products are not mixed."""

    def spans(series: list[Run]) -> bool:
        # Less than this is the scatter of one setting.
        return bool(series) and max(_temperatures(series)) - min(_temperatures(series)) >= 3

    by_stem: dict[str, list[Run]] = {}
    for run in runs:
        degrees = re.escape(f"{run.temperature:g}")
        by_stem.setdefault(re.sub(rf"(?<!\d){degrees}(?!\d)", "", run.name), []).append(run)
    groups = list(by_stem.values())
    return groups if all(map(spans, groups)) else [runs] * spans(runs)


def _rate_constant(run: Run) -> Estimate:
    """One over the time to a ratio of 1/e. Page's own k would not do: its unit depends on n."""
    k, seconds = (
        Ranking(run, [book_model("modified_page")])[0].parameters["k"],
        SECONDS_IN[run.time_unit],
    )
    low, high = k.interval
    return Estimate(k.value / seconds, k.stderr / seconds, (low / seconds, high / seconds), "1/s")
