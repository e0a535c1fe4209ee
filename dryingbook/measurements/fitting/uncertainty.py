"""Standard errors and confidence intervals of a least-squares fit, from its Jacobian."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from dryingbook.symbolic import Array

CONFIDENCE = 0.95
# With columns of length 1, a direction this weak is lost in the rounding of the fit itself.
_WEAKEST = 1e-9


def finite(value: float | None) -> float | None:
    """A number as JSON can hold it: None in place of NaN or infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


@dataclass(frozen=True)
class Estimate:
    """A fitted quantity with its standard error and 95 % confidence interval.

    The error is infinite where the data say nothing of the quantity.

    Examples
    --------
    >>> print(Estimate(0.0131658, 0.00123, (0.0106, 0.0157), "1/min"))
    0.0132 ± 0.0012 1/min
    """

    value: float
    stderr: float
    interval: tuple[float, float]
    unit: str = ""

    def to_dict(self) -> dict[str, object]:
        """Plain values for JSON."""
        ends = [finite(end) for end in self.interval]
        return {
            "value": finite(self.value),
            "stderr": finite(self.stderr),
            "interval": None if None in ends else ends,
            "unit": self.unit,
        }

    def __str__(self) -> str:
        if not math.isfinite(self.stderr):
            return f"{self.value:.4g} {self.unit}".strip() + " (undetermined)"
        # The error gets two digits, and the value as many as reach the same place.
        ratio = [math.floor(math.log10(abs(x))) for x in (self.value, self.stderr) if x]
        digits = min(max(ratio[0] - ratio[1] + 2, 2), 7) if len(ratio) == 2 else 7
        value, error = _digits(self.value, digits), _digits(self.stderr, 2)
        return f"{value} ± {error} {self.unit}".strip()


def _digits(value: float, count: int) -> str:
    rounded = float(f"{value:.{count}g}")
    if 10 ** (count - 1) <= abs(rounded) < 1e6:
        return f"{rounded:.0f}"
    return f"{value:#.{count}g}".replace(".e", "e")


class Uncertainty:
    """What a least-squares fit knows of its parameters, to first order: s² (JᵀJ)⁻¹.

    Parameters
    ----------
    jacobian
        At the best fit: a row for each reading and a column for each parameter.
    residuals
        At the best fit. Their scatter, on N - p degrees of freedom, gives s².

    Examples
    --------
    The slope of a straight line:

    >>> line = Uncertainty([[1, 0], [1, 1], [1, 2], [1, 3]], [0.1, -0.1, -0.1, 0.1])
    >>> print(line.estimate(2.0, gradient=[0, 1]))
    2.000 ± 0.063
    """

    def __init__(self, jacobian: ArrayLike, residuals: ArrayLike) -> None:
        matrix, misfit = np.asarray(jacobian, dtype=float), np.asarray(residuals, dtype=float)
        points, count = matrix.shape
        self.freedom: int = points - count
        lengths = np.linalg.norm(matrix, axis=0)
        self._lengths = np.where(lengths > 0, lengths, 1)
        # QR first keeps the SVD small however many readings there are.
        _, sizes, directions = np.linalg.svd(np.linalg.qr(matrix / self._lengths, mode="r"))
        rank = int((sizes > _WEAKEST).sum()) if self.freedom > 0 else 0
        scatter = math.sqrt(misfit @ misfit / max(self.freedom, 1))
        self._root = scatter * directions[:rank].T / sizes[:rank]
        self._blind = directions[rank:].T
        #: Student's t for the interval.
        self.coverage_factor = float(stdtrit(max(self.freedom, 1), (1 + CONFIDENCE) / 2))

    def stderr(self, gradient: ArrayLike) -> Array:
        """The standard error of functions of the parameters, each given by a row of slopes."""
        with np.errstate(over="ignore", invalid="ignore"):  # a parameter with next to no effect
            slopes = np.asarray(gradient, dtype=float) / self._lengths
            parts = slopes, slopes @ self._blind, slopes @ self._root
            size, unseen, error = (np.linalg.norm(each, axis=-1) for each in parts)
        return np.where((unseen <= 1e-6 * size) & (size < np.inf), error, np.inf)

    def covariance(self, gradient: ArrayLike | None = None) -> Array:
        """The covariance of the parameters, or of functions of them. NaN where undetermined."""
        slopes = np.eye(len(self._lengths)) if gradient is None else np.asarray(gradient)
        known = np.isfinite(self.stderr(slopes))
        root = (np.where(known[:, None], slopes, 0) / self._lengths) @ self._root
        return np.where(np.outer(known, known), root @ root.T, np.nan)

    def estimate(self, value: float, gradient: ArrayLike, unit: str = "") -> Estimate:
        """A function of the parameters, from its value and its slope against each of them."""
        value, error = float(value), float(self.stderr(gradient))
        reach = self.coverage_factor * error
        return Estimate(value, error, (value - reach, value + reach), unit)

    def estimates(self, values: ArrayLike) -> list[Estimate]:
        """The parameters themselves."""
        best = np.asarray(values, dtype=float)
        return [self.estimate(x, row) for x, row in zip(best, np.eye(len(best)), strict=True)]
