"""The effective diffusivity of a drying run: from the full series, and from the log slope."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from dryingbook.equations import diffusion as laws
from dryingbook.equations.diffusion import Bi, D, L, k_1, k_s, lambda_n
from dryingbook.equations.symbols import t
from dryingbook.errors import InputError
from dryingbook.measurements.findings import Findings, from_logarithm, root_mean_square
from dryingbook.measurements.fitting.diagnostics import SIGNIFICANCE, runs_test
from dryingbook.measurements.fitting.uncertainty import Estimate, Uncertainty
from dryingbook.measurements.runs import SECONDS_IN, Run
from dryingbook.models.diffusion import (
    checked_biot,
    diffusion_curve,
    diffusion_depth,
    eigenvalues,
    ratio_at,
)
from dryingbook.symbolic import Array

# Outside these, one of the two resistances changes the curve by less than a balance can show.
_BIOT_RANGE = (0.01, 1e4)


@dataclass(frozen=True, repr=False)
class DiffusivityFit(Findings):
    """Fick's law fitted to one run.

    Attributes
    ----------
    thickness, depth
        In m: the whole slice or the diameter, and the L of the Fourier and Biot numbers.
    diffusivity, log_slope
        In m²/s: from the full series, and from a straight line through ln(ratio) against time.
        The second is None if too few ratios are above 0.
    log_slope_bias
        The relative error that the log slope makes on flawless readings of the fitted curve,
        taken at the same times. None if the diffusivity is undetermined.
    biot, surface_coefficient
        Estimates if the Biot number was fitted; else the number given, and None.
    """

    run: Run
    shape: str
    faces: int
    thickness: float
    depth: float
    diffusivity: Estimate
    biot: Estimate | float
    surface_coefficient: Estimate | None
    rmse: float
    log_slope: Estimate | None
    log_slope_bias: float | None
    warnings: tuple[str, ...]

    def curve(self, time: ArrayLike) -> Any:
        """The fitted moisture ratio, at times in the run's own unit."""
        seconds = t.checked(time, unit=self.run.time_unit) * SECONDS_IN[self.run.time_unit]
        biot = self.biot.value if isinstance(self.biot, Estimate) else self.biot
        piece: dict[str, Any] = {"shape": self.shape, "faces": self.faces, "biot": biot}
        return diffusion_curve(seconds, self.diffusivity.value, self.thickness, **piece)

    @property
    def heading(self) -> str:
        piece = f"{self.shape} {1000 * self.thickness:g} mm across, so L is the radius"
        if self.shape == "slab":
            way = (
                "one face, so L is the whole" if self.faces == 1 else "both faces, so L is half the"
            )
            piece = f"slab {1000 * self.thickness:g} mm thick, dried from {way} thickness"
        return f"Diffusion in “{self.run.name}”: a {piece}, {1000 * self.depth:g} mm."

    @property
    def quantities(self) -> dict[str, Estimate | float]:
        names = ("diffusivity", "biot", "surface_coefficient", "log_slope", "log_slope_bias")
        found = {name: getattr(self, name) for name in (*names, "rmse")}
        known = {name: x for name, x in found.items() if x not in (None, math.inf)}
        return known | {"thickness_m": self.thickness, "depth_m": self.depth}

    def rows(self) -> dict[str, str]:
        rows = {"Diffusivity, full series": _shown(self.diffusivity)}
        if isinstance(self.biot, Estimate):
            rows["Biot number"] = _shown(self.biot)
            rows["Surface coefficient"] = _shown(self.surface_coefficient)
        else:
            given = f"Biot number {self.biot:g}" if self.biot < math.inf else "no resistance"
            rows["Surface"] = f"{given} (assumed)"
        rows["RMSE of the moisture ratio"] = f"{self.rmse:.3g}"
        if self.log_slope:
            rows["Diffusivity, log slope"] = str(self.log_slope)
        if self.log_slope and self.log_slope_bias is not None:
            gap = self.log_slope.value / self.diffusivity.value - 1
            rows["Log slope against full series"] = f"{100 * gap:+.1f} %"
            rows["Its bias on flawless readings"] = f"{100 * self.log_slope_bias:+.1f} %"
        return rows


def _shown(estimate: Estimate | None) -> str:
    """An undetermined value is only where the search stopped, so it is not shown."""
    return str(estimate) if estimate and estimate.stderr < math.inf else "undetermined"


def fit_diffusivity(
    run: Run,
    *,
    thickness: float | None = None,
    shape: str = "slab",
    faces: int = 2,
    biot: float | Literal["fit"] = math.inf,
) -> DiffusivityFit:
    """The effective diffusivity of a run, by least squares on its moisture ratio.

    Parameters
    ----------
    run
        One run, from `read_runs` or `sample`.
    thickness
        In m: the whole slice, never its half, or the diameter. By default the run's own.
    shape, faces
        As for `diffusion_curve`.
    biot
        The Biot number, or "fit" to find it too. By default the surface offers no resistance.

    Examples
    --------
    >>> from dryingbook.measurements.samples import sample
    >>> print(fit_diffusivity(sample("apple")[0]).diffusivity)
    7.80e-10 ± 3.6e-11 m²/s
    """
    free = isinstance(biot, str) and biot == "fit"
    _require_fit(run, 1 + free)
    whole = run.thickness if thickness is None else thickness
    if whole is None or np.ndim(whole):
        raise InputError(
            f"Run {run.name!r} needs one thickness for a diffusivity. "
            "Give the whole slice, or the diameter, in m: thickness=0.006 for 6 mm."
        )
    depth = diffusion_depth(whole, shape, faces)
    if isinstance(biot, str) and not free:
        raise InputError(f'biot must be a number or "fit", not {biot!r}.')
    given = math.nan if isinstance(biot, str) else checked_biot(biot)
    time, measured = run.time_s, run.moisture_ratio

    # The unknowns are the logs of the late slope and the Biot number: the two hardly interfere.
    def unpack(logs: Array) -> tuple[float, float]:
        number = math.exp(logs[1]) if free else given
        return _from_slope(math.exp(logs[0]), depth, shape, number), number

    def curve(logs: Array) -> Array:
        diffusivity, number = unpack(logs)
        fourier = laws.fourier_number.function(t, D, L)(time, diffusivity, depth)
        return ratio_at(fourier, shape, number)

    def results(logs: Array) -> Array:
        diffusivity, number = unpack(logs)
        surface = laws.biot_number.solved_for(k_s).function(Bi, D, L)(number, diffusivity, depth)
        return np.log([diffusivity, number, surface] if free else [diffusivity])

    falling = (time > 0) & (measured < 1)
    slope = np.log(np.median(-np.log(np.maximum(measured[falling], 1e-3)) / time[falling]))
    start, low, high = np.array([[slope, slope - 30, slope + 15], np.log([3, *_BIOT_RANGE])]).T
    count = 1 + free
    best = least_squares(
        lambda logs: curve(logs) - measured,
        start[:count],
        lambda logs: _slopes(curve, logs),
        (low[:count], high[:count]),
        gtol=1e-13,
        ftol=1e-12,
    )
    uncertainty = Uncertainty(best.jac, best.fun)
    diffusivity, *surface = (
        from_logarithm(uncertainty, value, gradient, unit)
        for value, gradient, unit in zip(
            results(best.x), _slopes(results, best.x), (D.unit, "", k_s.unit), strict=False
        )
    )
    number: Estimate | float = surface[0] if free else given
    coefficient = surface[1] if free else None
    if coefficient and unpack(best.x)[1] < 2 * _BIOT_RANGE[0]:
        # The fit wants no inner resistance at all. The slope alone then gives the surface's.
        lumped = Uncertainty(best.jac[:, :1], best.fun)
        coefficient = from_logarithm(lumped, math.log(coefficient.value), [1], k_s.unit)
    used = measured > 0
    flawless = _log_slope(time[used], (measured + best.fun)[used], depth, shape)
    return DiffusivityFit(
        run,
        shape,
        faces,
        float(whole),
        depth,
        diffusivity,
        number,
        coefficient,
        root_mean_square(best.fun),
        _log_slope(time, measured, depth, shape),
        flawless.value / diffusivity.value - 1
        if flawless and diffusivity.stderr < math.inf
        else None,
        _cautions(run, best.fun, diffusivity, number),
    )


def _require_fit(run: Run, unknowns: int) -> None:
    if not isinstance(run, Run):
        raise InputError("fit_diffusivity takes one run. From several, pick one, as in runs[0].")
    if run.ratio_of == "mass":
        raise InputError(
            f"Run {run.name!r} holds a ratio of masses, which never falls to 0. Fick's law needs "
            "the moisture: give the dry mass or the initial moisture when you read the file."
        )
    started = run.time > 0
    if started.sum() <= unknowns:
        raise InputError(
            f"Run {run.name!r} needs {unknowns + 1} or more readings after the start for this fit."
        )
    if not (run.moisture_ratio[started].mean() < 1 and run.moisture_ratio[started].max() > 0):
        raise InputError(
            f"Run {run.name!r} shows no drying curve: after the start, its moisture ratio "
            "must lie between 0 and 1."
        )


def _slopes(function: Any, logs: Array, step: float = 1e-4) -> Array:
    """A column of central differences for each unknown."""
    shifts = step * np.eye(len(logs))
    return np.column_stack([(function(logs + h) - function(logs - h)) / (2 * step) for h in shifts])


def _from_slope(slope: float, depth: float, shape: str, biot: float = math.inf) -> float:
    formula = laws.diffusivity_from_slope.function(k_1, L, lambda_n)
    return float(formula(slope, depth, eigenvalues(shape, biot)[0]))


def _log_slope(time: Array, ratio: Array, depth: float, shape: str) -> Estimate | None:
    """The usual estimate: a free straight line through every logarithm, and a bare surface."""
    time, logs = time[ratio > 0], np.log(ratio[ratio > 0])
    if len(np.unique(time)) < 2:
        return None
    design = np.column_stack([np.ones(len(time)), -time])
    line = np.linalg.lstsq(design, logs)[0]
    scale = _from_slope(1.0, depth, shape)
    return Uncertainty(design, design @ line - logs).estimate(scale * line[1], [0, scale], D.unit)


def _cautions(
    run: Run, residuals: Array, diffusivity: Estimate, biot: Estimate | float
) -> tuple[str, ...]:
    found = []
    if math.isinf(diffusivity.stderr):
        found.append(
            "These readings do not determine the diffusivity. "
            + (
                "They look as if the surface alone set the pace."
                if isinstance(biot, Estimate) and biot.value < 3
                else "They are too few or too scattered."
            )
        )
    elif isinstance(biot, Estimate) and math.isinf(biot.stderr):
        found.append("These readings do not determine a surface resistance. Fit without one.")
    if (test := runs_test(run.time, residuals)) and test.p_value < SIGNIFICANCE:
        found.append(
            "The readings stray from the curve in long stretches, so the model misses something "
            "and the standard errors are too small."
            + ("" if isinstance(biot, Estimate) else " Try fitting the Biot number too.")
        )
    if dry := int((run.moisture_ratio <= 0).sum()):
        found.append(f"The log slope leaves out {dry} reading(s) with a ratio of 0 or less.")
    return tuple(found)
