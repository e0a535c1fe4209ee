"""A polynomial rate curve, timed in closed form whatever its roots."""

from functools import cached_property
from typing import Any

import mpmath
import numpy as np
import sympy as sp
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from dryingbook.equations import cubic, periods
from dryingbook.equations.symbols import K_u, N, N_c, X, X_e
from dryingbook.errors import InputError
from dryingbook.models.rates import BATCH, RateCurve
from dryingbook.symbolic import Array

MAX_DEGREE = 12
_ACCURACY = 1e-11


class PolynomialRate(RateCurve):
    """A drying rate that is a polynomial in the moisture, lowest power first.

    By partial fractions, the time is a sum of falling-rate times, one for each root. For a cubic
    with one real root that sum is the arctangent and logarithms of `cubic.cubic_time`. Where roots
    crowd together the terms nearly cancel, and the sum is taken with extra digits.

    The cubic paper's apple, with its rate in kg/(m² h):

    >>> apple = PolynomialRate([-0.011239, 1.8635, -2.4515, 1.0665])
    >>> round(apple.drying_time(1, 0.1, dry_mass_per_area=1), 9)
    2.385647243
    """

    def __init__(self, coefficients: ArrayLike) -> None:
        given = N.checked(coefficients, "coefficients")
        if given.ndim != 1 or not given.any():
            raise InputError("coefficients must be a list, lowest power first, and not all zero.")
        self.coefficients = np.trim_zeros(given, "b").copy()
        degree = self.coefficients.size - 1
        if degree > MAX_DEGREE:
            raise InputError(f"The degree is {degree}, and at most {MAX_DEGREE} is supported.")
        spread = np.ptp(np.log10(np.abs(given[given != 0])))
        self._digits = int(30 + 20 * degree + 2 * spread)

    def __repr__(self) -> str:
        return f"PolynomialRate({self.coefficients.tolist()})"

    @property
    def roots(self) -> Any:
        """All the roots, as complex numbers."""
        return np.array([complex(root) for root, _ in self._fractions])

    @cached_property
    def _distinct_roots(self) -> list[tuple[Any, int]]:
        """Each root with its multiplicity, which is found exactly."""
        exact = sp.Poly([sp.Rational(c) for c in self.coefficients[::-1]], X)
        found = []
        with mpmath.workdps(self._digits):
            for factor, multiplicity in exact.sqf_list()[1]:
                terms = [mpmath.mpf(c.p) / c.q for c in factor.all_coeffs()]
                roots = mpmath.polyroots(terms, maxsteps=5000, extraprec=4 * self._digits)
                found += [(root, multiplicity) for root in roots]
        return found

    @cached_property
    def _fractions(self) -> list[tuple[Any, Any]]:
        """Each root with the slope of the rate there. Repeated roots are set a hair apart."""
        with mpmath.workdps(self._digits):
            roots = [
                root - copy * mpmath.mpf("1e-24") * (abs(root) or mpmath.mpf("1e-6"))
                for root, multiplicity in self._distinct_roots
                for copy in range(multiplicity)
            ]
            lead = mpmath.mpf(self.coefficients[-1])
            return [
                (root, lead * mpmath.fprod(root - other for other in roots if other is not root))
                for root in roots
            ]

    def _rate(self, moisture: Array) -> Array:
        return np.asarray(polyval(moisture, self.coefficients))

    def _zeros(self) -> Array:
        roots = np.array([complex(root) for root, _ in self._distinct_roots])
        # Rounding the coefficients can lift a repeated root off the axis. It still ends drying.
        with np.errstate(over="ignore", invalid="ignore"):
            size = polyval(np.abs(roots.real), np.abs(self.coefficients))
            touches = np.abs(self._rate(roots.real)) <= 1e-15 * size
        near = np.abs(roots.imag) <= 1e-3 * np.abs(roots.real)
        return np.asarray((roots.real + np.abs(roots.imag))[(roots.imag == 0) | (touches & near)])

    def _unit_time(self, start: Array, end: Array) -> Array:
        if self.coefficients.size == 1:
            constant = periods.constant_rate_time.function(*BATCH, N_c)
            return np.asarray(constant(1, 1, start, end, self.coefficients[0]))
        with np.errstate(all="ignore"):
            time, error = self._double_precision(start, end)
        exact = periods.falling_time.function(*BATCH, X_e, K_u, backend="mpmath")
        with mpmath.workdps(self._digits):
            for index in np.flatnonzero(~(error < _ACCURACY * time) & (start != end)):
                limits = mpmath.mpf(start[index]), mpmath.mpf(end[index])
                time[index] = sum(exact(1, 1, *limits, *pair) for pair in self._fractions).real
        return np.where(start == end, 0, time)

    def _double_precision(self, start: Array, end: Array) -> tuple[Array, Array]:
        """The time, and a bound on what rounding did to it."""
        roots, slopes = np.array(self._fractions, dtype=complex).T[:, :, None]
        terms = periods.falling_time.function(*BATCH, X_e, K_u)(1, 1, start, end, roots, slopes)
        nearness = sum((np.abs(roots) + np.abs(x)) / np.abs(x - roots) for x in (start, end))
        error = 1e-15 * (np.abs(terms) + (1 + nearness) / np.abs(slopes)).sum(axis=0)
        if roots.size == 3 and roots.imag.any():
            lower, real, upper = roots[np.argsort(roots.imag, axis=0), 0]
            closed = cubic.cubic_time.function(*BATCH, cubic.c_3, cubic.r, cubic.u, cubic.s)
            shape = self.coefficients[-1], real.real, lower.real, upper.imag
            return closed(1, 1, start, end, *shape), error
        return terms.sum(axis=0).real, error


class ConstantRate(PolynomialRate):
    """A drying rate that does not change, in kg/(m² s) or kg/(m² h).

    The first period of Geankoplis's example 9.7-1, with the rate in kg/(m² h):

    >>> round(ConstantRate(1.51).drying_time(0.38, 0.195, 399 / 18.58), 3)
    2.631
    """

    def __init__(self, rate: float) -> None:
        super().__init__([N_c.single(rate, "rate", positive=True, unit="")])


class LinearRate(PolynomialRate):
    """The drying rate `slope * moisture + intercept`, in kg/(m² s) or kg/(m² h).

    A rate of 2 (X - 0.1) kg/(m² h), which stops at a moisture of 0.1:

    >>> round(LinearRate(2, -0.2).drying_time(1.1, 0.6, dry_mass_per_area=4), 3)
    1.386
    """

    def __init__(self, slope: float, intercept: float = 0.0) -> None:
        super().__init__([N.single(intercept, "intercept"), N.single(slope, "slope")])
