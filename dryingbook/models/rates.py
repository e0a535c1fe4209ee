"""Drying-rate curves, and the times and moistures that follow from them."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dryingbook.equations import periods
from dryingbook.equations.symbols import X_0, A, N, N_c, X, X_f, m_s, t
from dryingbook.errors import InputError, NeverReachedError
from dryingbook.symbolic import ANY, Array, plain
from dryingbook.symbolic.symbol import broadcast

BATCH = (m_s, A, X_0, X_f)


class RateCurve(ABC):
    """The drying rate against the dry-basis moisture, in steady air.

    Times come out in the rate's own unit of time: seconds for kg/(m² s), hours for kg/(m² h).
    """

    #: The moistures for which the curve is known.
    span: tuple[float, float] = (0.0, np.inf)

    @abstractmethod
    def _rate(self, moisture: Array) -> Array:
        """The rate, unchecked."""

    @abstractmethod
    def _zeros(self) -> Array:
        """The moistures at which the rate is zero."""

    @abstractmethod
    def _unit_time(self, start: Array, end: Array) -> Array:
        """The time for 1 kg/m², on flat arrays, with no zero of the rate from start to end."""

    def __call__(self, moisture: ArrayLike) -> Any:
        """The drying rate at a moisture."""
        return plain(self._rate(X.checked(moisture, bounds=self.span)))

    def drying_time(self, start: ArrayLike, end: ArrayLike, dry_mass_per_area: ArrayLike) -> Any:
        """The time to dry from `start` to `end` (dry basis), with a load in kg of dry matter/m²."""
        last = X.checked(end, "end", bounds=ANY)
        first, last, load = self._batch(start, dry_mass_per_area, end=last)
        if np.any(rising := last > first):
            raise InputError(
                f"end ({last[rising][0]:g}) is above start ({first[rising][0]:g}), "
                "but drying lowers the moisture. Are they swapped?"
            )
        moving = last < first
        floor = self._floor(first[moving])
        # A root is known only to rounding, so a target within that of it counts as at it.
        if np.any(past := last[moving] <= floor + 4 * np.spacing(np.maximum(floor, 0))):
            raise NeverReachedError(
                f"A moisture of {last[moving][past][0]:g} is never reached: the drying rate falls "
                f"to zero at {floor[past][0]:.6g}. Choose a target above that, or drier air."
            )
        X.checked(last, "end", bounds=self.span)
        time = np.zeros(first.shape)
        time[moving] = load[moving] * self._unit_time(first[moving], last[moving])
        return plain(time)

    def moisture(self, time: ArrayLike, start: ArrayLike, dry_mass_per_area: ArrayLike) -> Any:
        """The moisture after drying for `time` from `start`. It stops at zero, when all is gone."""
        first, elapsed, load = self._batch(start, dry_mass_per_area, time=t.checked(time))
        shape, first, wanted = first.shape, first.ravel(), (elapsed / load).ravel()
        floor = self._floor(first)
        lowest = np.maximum(floor, self.span[0])
        if self.span[0] > 0:
            ends = floor < lowest
            if np.any(wanted[ends] > self._unit_time(first[ends], lowest[ends]) * (1 + 1e-12)):
                raise InputError(
                    f"By that time the moisture is below {self.span[0]:g}, where the table ends."
                )
        # Newton's method on the logarithm of what is left, in which the tail is nearly straight.
        low, high = np.full(first.shape, -32.0), np.zeros(first.shape)
        guess, active = high.copy(), (wanted > 0) & (first > lowest)
        for _ in range(200):
            if not active.any():
                break
            left = (first - lowest)[active] * np.exp(guess[active])
            now = np.maximum(lowest[active] + left, lowest[active] + 8 * np.spacing(lowest[active]))
            late = self._unit_time(first[active], now) - wanted[active]
            low[active] = np.where(late > 0, guess[active], low[active])
            high[active] = np.where(late > 0, high[active], guess[active])
            step = guess[active] + late * self._rate(now) / left
            inside = (step >= low[active]) & (step <= high[active])
            step = np.where(inside, step, (low + high)[active] / 2)
            moved = np.abs(step - guess[active]) * left > 1e-13 * now + 1e-15
            guess[active], active[active] = step, moved
        found = np.where(guess < 0, lowest + (first - lowest) * np.exp(guess), first)
        return plain(np.where((found < 1e-12) & (floor < 0), 0, found).reshape(shape))

    def _batch(self, start: ArrayLike, load: ArrayLike, **other: Array) -> list[Array]:
        checked = m_s.checked(load, "dry_mass_per_area", positive=True, unit="kg/m²")
        first = X.checked(start, "start", bounds=self.span)
        return broadcast({"start": first, **other, "dry_mass_per_area": checked})

    def _floor(self, start: Array) -> Array:
        """The first zero of the rate below each start, or -inf."""
        if np.any(stalled := self._rate(start) <= 0):
            raise NeverReachedError(
                f"The drying rate is not positive at the start, a moisture of "
                f"{start[stalled][0]:g}, so a lower moisture is never reached."
            )
        zeros = np.concatenate([[-np.inf], np.sort(self._zeros())])
        return np.asarray(zeros[np.searchsorted(zeros, start, side="right") - 1])


class TabulatedRate(RateCurve):
    """Straight lines between measured points of (moisture, rate), each integrated exactly.

    Geankoplis's example 9.7-1, with rates in kg/(m² h):

    >>> curve = TabulatedRate(
    ...     [0.195, 0.150, 0.100, 0.065, 0.050, 0.040], [1.51, 1.21, 0.90, 0.71, 0.37, 0.27]
    ... )
    >>> round(curve.drying_time(0.195, 0.04, 399 / 18.58), 3)
    3.971
    """

    def __init__(self, moistures: ArrayLike, rates: ArrayLike) -> None:
        x, n = (
            X.checked(moistures, "moistures"),
            N.checked(rates, "rates", bounds=X.bounds, unit=""),
        )
        if x.ndim != 1 or x.shape != n.shape or x.size < 2:
            raise InputError("moistures and rates must be two lists of one length, 2 or more.")
        order = np.argsort(x)
        self.moistures, self.rates = x[order], n[order]
        if np.any(twice := np.diff(self.moistures) == 0):
            raise InputError(f"The moisture {self.moistures[1:][twice][0]:g} is listed twice.")
        self.span = (0.0 if self.rates[0] == 0 else x.min(), x.max())

    def __repr__(self) -> str:
        return f"TabulatedRate({self.moistures.tolist()}, {self.rates.tolist()})"

    def _rate(self, moisture: Array) -> Array:
        return np.asarray(np.interp(moisture, self.moistures, self.rates))

    def _zeros(self) -> Array:
        return np.asarray(self.moistures[self.rates == 0])

    def _unit_time(self, start: Array, end: Array) -> Array:
        # Each row holds the table's points, drawn in to that row's start and end.
        points = np.clip(np.append(self.moistures, np.inf), end[:, None], start[:, None])
        lower, upper = points[:, :-1], points[:, 1:]
        first, last = self._rate(upper), self._rate(lower)
        times, used = np.zeros(lower.shape), upper > lower
        # On a level stretch the logarithmic mean reads 0/0, and the plain mean is as good.
        level = np.abs(first - last) <= 2e-6 * first
        flat, sloped = used & level, used & ~level
        times[flat] = periods.constant_rate_time.function(*BATCH, N_c)(
            1, 1, upper[flat], lower[flat], (first + last)[flat] / 2
        )
        times[sloped] = periods.segment_time.function(*BATCH, periods.N_0, periods.N_f)(
            1, 1, upper[sloped], lower[sloped], first[sloped], last[sloped]
        )
        return np.asarray(times.sum(axis=1))


class TwoPeriodRate(TabulatedRate):
    """A constant rate down to the critical moisture, then a straight fall to equilibrium.

    Geankoplis's example 9.7-2, with the rate in kg/(m² h):

    >>> round(TwoPeriodRate(1.51, 0.195).drying_time(0.195, 0.04, 399 / 18.58), 3)
    4.393
    """

    def __init__(
        self, constant_rate: float, critical_moisture: float, equilibrium_moisture: float = 0.0
    ) -> None:
        constant_rate = N_c.single(constant_rate, "constant_rate", positive=True, unit="")
        critical = X.single(critical_moisture, "critical_moisture")
        equilibrium = X.single(equilibrium_moisture, "equilibrium_moisture")
        if critical <= equilibrium:
            raise InputError(
                f"The critical moisture ({critical:g}) must lie above the equilibrium "
                f"moisture ({equilibrium:g})."
            )
        super().__init__([equilibrium, critical], [0, constant_rate])
        self.span = RateCurve.span

    def __repr__(self) -> str:
        return f"TwoPeriodRate({self.rates[1]:g}, {self.moistures[1]:g}, {self.moistures[0]:g})"
