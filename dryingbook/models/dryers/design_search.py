"""Searching a case's free inputs with SciPy's optimisers, a whole batch of designs at a time."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import optimize

from dryingbook.models.dryers.cases import Case
from dryingbook.models.dryers.sweep import run_designs
from dryingbook.symbolic import Array

_HOPELESS = 100.0  # stands for any measure of a design that does not work
_MARGIN = 2e-4  # the optimum keeps this far inside each limit, so that rounding it breaks none
_PATIENCE = 35  # points in one descent; between limits that conflict it would wander on
_NUDGE = 2e-3  # of each input's range, for slopes


class Goal(NamedTuple):
    """A figure to keep under a value, or over it if `sign` is -1."""

    figure: str
    value: float
    sign: int = 1

    def excess(self, figures: Any) -> Any:
        """By what share of the value the figure is on the wrong side."""
        return self.sign * (figures[self.figure] - self.value) / (abs(self.value) or 1.0)


class Search:
    """Each input runs from 0 to 1 between its bounds. Every design that is tried is kept."""

    def __init__(self, case: Case, bounds: dict[str, list[float]], tick: Callable[[int], Any]):
        self.case, self.keys, self.tick = case, list(bounds), tick
        self.low, self.high = np.array(list(bounds.values()), dtype=float).T
        self._tables: list[pd.DataFrame] = []

    @property
    def tried(self) -> pd.DataFrame:
        """All designs so far that work."""
        table = pd.concat(self._tables, ignore_index=True)
        return table[table["feasible"]].drop(columns=["feasible", "problem"])

    def run(self, points: Array) -> pd.DataFrame:
        """Simulate a design for each row of points."""
        values = self.low + np.clip(points, 0, 1) * (self.high - self.low)
        self._tables.append(run_designs(self.case, self.keys, values.tolist()))
        self.tick(len(points))
        return self._tables[-1]

    def place(self, values: Any) -> Array:
        """Inputs on the scale from 0 to 1."""
        return np.asarray((np.asarray(values, dtype=float) - self.low) / (self.high - self.low))

    def ranked(self, aim: Goal, limits: Sequence[Goal]) -> pd.DataFrame:
        """The designs tried, best first: those within the limits, then the nearest misses."""
        table = self.tried
        missed = sum(
            (limit.excess(table).clip(lower=0) for limit in limits), 0.0 * table[aim.figure]
        )
        return table.iloc[np.lexsort((aim.excess(table), missed))]

    def evolve(self, aim: Goal, limits: Sequence[Goal], seed: int) -> None:
        """Breed the best designs so far by differential evolution, to find the right valley."""
        best = self.place(self.ranked(aim, limits)[self.keys].head(160))
        if len(best) < 5:
            return

        def penalised(points: Array) -> Array:
            own, *others = self._measures(points.T, [aim, *limits]).T
            return np.asarray(own + 5 * sum(np.maximum(each, 0) for each in others))

        settings = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-3}
        cube = [(0, 1)] * len(self.keys)
        optimize.differential_evolution(penalised, cube, init=best, maxiter=6, rng=seed, **settings)

    def polish(self, aim: Goal, limits: Sequence[Goal]) -> None:
        """Go down from the best design so far by sequential quadratic programming."""
        known: dict[bytes, tuple[Array, Array]] = {}

        def at(point: Array) -> tuple[Array, Array]:
            if point.tobytes() not in known:
                if len(known) == _PATIENCE:
                    raise StopIteration
                known[point.tobytes()] = self._with_slopes(point, [aim, *limits])
            return known[point.tobytes()]

        within = {
            "type": "ineq",
            "fun": lambda x: -at(x)[0][1:] - _MARGIN,
            "jac": lambda x: -at(x)[1][1:],
        }
        with contextlib.suppress(StopIteration):
            optimize.minimize(
                lambda x: (10 * at(x)[0][0], 10 * at(x)[1][0]),  # scaled to a curvature near 1
                self.place(self.ranked(aim, limits)[self.keys].iloc[0]),
                jac=True,
                method="SLSQP",
                bounds=[(0, 1)] * len(self.keys),
                constraints=[within] if limits else [],
                options={"ftol": 2e-4},
            )

    def _measures(self, points: Array, goals: Sequence[Goal]) -> Array:
        table = self.run(points)
        measures = np.column_stack([goal.excess(table) for goal in goals])
        return np.where(table[["feasible"]], measures, _HOPELESS)

    def _with_slopes(self, point: Array, goals: Sequence[Goal]) -> tuple[Array, Array]:
        """Central differences, one-sided at a bound or beside a design that does not work."""
        nudges = _NUDGE * np.eye(point.size)
        points = np.clip(np.vstack([point, point + nudges, point - nudges]), 0, 1)
        measures = self._measures(points, goals)
        broken = measures[:, 0] == _HOPELESS
        points[broken], measures[broken] = points[0], measures[0]
        above, below = slice(1, point.size + 1), slice(point.size + 1, None)
        run = np.maximum(np.diag(points[above] - points[below]), 1e-12)
        return measures[0], (measures[above] - measures[below]).T / run
