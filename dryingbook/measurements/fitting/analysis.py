"""Everything that is fitted to a set of runs."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pandas as pd

from dryingbook.errors import InputError
from dryingbook.measurements.fitting import tables, wording
from dryingbook.measurements.fitting.fits import target_ratio
from dryingbook.measurements.fitting.model import ThinLayerModel
from dryingbook.measurements.fitting.physics import Piece, activations
from dryingbook.measurements.fitting.ranking import Ranking
from dryingbook.measurements.fitting.tables import Block
from dryingbook.measurements.runs import IsothermReading, Reading


class Outcome(ABC):
    """What was fitted to the contents of some files, ready for export."""

    reading: Reading | IsothermReading

    @abstractmethod
    def blocks(self, full: bool = False) -> list[Block]:
        """The results as sentences and tables; with `full`, the parameters of every model."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON."""

    @abstractmethod
    def parameters(self) -> pd.DataFrame:
        """One row for each parameter of each fit, beside that fit's statistics."""

    def export(self, kind: str) -> str:
        """The text of a "json", "csv" or "tex" file."""
        if kind == "json":
            read = {"account": self.reading.account, "warnings": self.reading.warnings}
            return json.dumps(self.to_dict() | read, indent=1, allow_nan=False)
        if kind == "csv":
            return tables.as_csv(self.parameters())
        return tables.as_latex(self.blocks(full=True))


class Analysis(Outcome):
    """The ranking of each run, by position or by the run's name.

    Attributes
    ----------
    reading
        The runs, with the account of how they were read.
    diffusivities
        For each run a fit of Fick's law, or None where its thickness is not known.
    activations
        Arrhenius's law for each series of runs at several temperatures.
    """

    reading: Reading

    def __init__(
        self,
        reading: Reading,
        models: Sequence[ThinLayerModel],
        piece: Piece,
        target: tuple[float | str | None, float | None],
        advance: Callable[[], object],
    ) -> None:
        piece.check(reading)
        self.reading, self.models = reading, models
        self.notes: list[str] = []
        self.rankings: list[Ranking] = []
        for run, ratio in zip(reading, _targets(reading, *target), strict=True):
            try:
                self.rankings.append(Ranking(run, models, ratio, advance))
            except InputError as error:  # a blank or a control must not spoil the other runs
                self.notes.append(f"{error} It is left out.")
                if len(self.notes) == len(reading):
                    raise
        runs = [ranking.run for ranking in self.rankings]
        self.diffusivities = [piece.diffusivity(run, self.notes) for run in runs]
        self.activations = activations(runs, self.diffusivities, self.notes)

    def __len__(self) -> int:
        return len(self.rankings)

    def __iter__(self) -> Iterator[Ranking]:
        return iter(self.rankings)

    def __getitem__(self, key: int | str) -> Ranking:
        if not isinstance(key, str):
            return self.rankings[key]
        by_name = {ranking.run.name: ranking for ranking in self.rankings}
        if key not in by_name:
            raise InputError(
                f"No run is named {key!r}. The runs are {list(by_name)}. "
                "For one model, choose the run first, as in results[0]['page']."
            )
        return by_name[key]

    def overall(self) -> list[Block]:
        """What concerns the runs together."""
        energies = [block for each in self.activations for block in each.blocks()]
        return [*wording.across_runs(self.rankings), *energies, *self.notes]

    def blocks(self, full: bool = False) -> list[Block]:
        blocks: list[Block] = []
        printed: list[ThinLayerModel] = []
        for ranking, fick in zip(self.rankings, self.diffusivities, strict=True):
            shown = ranking.fits if full or len(ranking) <= 8 else wording.leaders(ranking)
            printed += [fit.model for fit in shown]
            blocks += [wording.ranking_table(ranking), *wording.verdict(ranking)]
            blocks += [wording.parameter_table(ranking, shown)]
            blocks += wording.findings_blocks(fick) if fick else []
        return [*blocks, *self.overall(), wording.formula_table(printed)]

    def to_dict(self) -> dict[str, Any]:
        runs = [
            ranking.to_dict() | {"diffusion": fick and fick.to_dict()}
            for ranking, fick in zip(self.rankings, self.diffusivities, strict=True)
        ]
        lines = [each.to_dict() for each in self.activations]
        return {"runs": runs, "arrhenius": lines, "notes": self.notes}

    def to_frame(self) -> pd.DataFrame:
        """One row for each run and model, with its statistics and its time to the target."""
        frames = [ranking.to_frame() for ranking in self.rankings]
        return pd.concat(frames, keys=[each.run.name for each in self], names=["run"])

    def parameters(self) -> pd.DataFrame:
        parts = []
        for ranking, fick in zip(self.rankings, self.diffusivities, strict=True):
            estimates = {fit.name: fit.to_frame() for fit in ranking}
            if fick:
                estimates[f"fick_{fick.shape}"] = fick.to_frame()
            rows = pd.concat(estimates, names=["model", "parameter"]).reset_index()
            parts.append(rows.join(ranking.to_frame(), on="model").assign(run=ranking.run.name))
        for each in self.activations:
            rows = each.fit.to_frame().rename_axis("parameter").reset_index()
            names = ", ".join(run.name for run in each.runs)
            parts.append(rows.assign(run=names, model=f"arrhenius_{each.rate}"))
        return pd.concat(parts, ignore_index=True).set_index("run").reset_index()

    def brief(self) -> list[Block]:
        """The head of each ranking, for a notebook."""
        blocks: list[Block] = [f"Warning: {line}" for line in self.reading.warnings]
        if len(self) > 1:
            return [*blocks, wording.winners(self.rankings), *self.overall()]
        return [*blocks, *self[0].brief(), *self.notes]

    def __repr__(self) -> str:
        return tables.as_text(self.brief())

    def _repr_html_(self) -> str:
        return tables.as_html(self.brief())


def _targets(
    reading: Reading, moisture: float | str | None, ratio: float | None
) -> Sequence[float | None]:
    """The target for each run. If none is given, the lowest tenth that every drying run reaches."""
    if moisture is not None or ratio is not None:
        return [target_ratio(run, moisture, ratio) for run in reading]
    lowest = [low for run in reading if (low := run.moisture_ratio.min()) <= 0.9]
    tenths = (x / 10 for x in range(1, 10) if lowest and max(lowest) <= x / 10)
    return [next(tenths, None)] * len(reading)
