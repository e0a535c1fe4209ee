"""Sorption isotherms: the moisture at which a product stops drying in a given air."""

import tomllib
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dryingbook.equations import moisture as laws
from dryingbook.equations.symbols import T, X, a_w
from dryingbook.errors import InputError, RangeWarning
from dryingbook.symbolic import Array, Equation, PhysicalSymbol, plain
from dryingbook.symbolic.symbol import broadcast

#: Each model's equation, and the symbol of each of its parameters.
MODELS: dict[str, tuple[Equation, dict[str, PhysicalSymbol]]] = {
    "gab": (
        laws.gab_with_temperature,
        {
            "Xm": laws.X_m,
            "C0": laws.C_0,
            "K0": laws.K_0,
            "dHc_J_per_mol": laws.H_C,
            "dHk_J_per_mol": laws.H_K,
        },
    ),
    "henderson": (laws.henderson, {"c_per_K": laws.c, "n": laws.n}),
    "oswin": (laws.oswin, {"a": laws.a, "n": laws.n}),
    "halsey": (laws.halsey, {"a": laws.a, "n": laws.n}),
}


@dataclass(frozen=True)
class Isotherm:
    """A sorption isotherm: `model` is "gab", "henderson", "oswin" or "halsey".

    Outside `temperature_range` (°C) the constants are held at its edge, with a warning: GAB
    constants carried into the cold put a pole in the curve.

    >>> round(Isotherm.of("tomato").equilibrium_moisture(0.5, temperature=45), 4)
    0.2316
    """

    model: str
    parameters: Mapping[str, float]
    temperature_range: tuple[float, float] = T.bounds
    source: str = ""

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise InputError(f"There is no isotherm {self.model!r}. Choose: {', '.join(MODELS)}.")
        symbols = MODELS[self.model][1]
        if set(self.parameters) != set(symbols):
            raise InputError(
                f"The {self.model} isotherm takes {', '.join(symbols)}; "
                f"got {', '.join(self.parameters) or 'nothing'}."
            )
        for name, each in symbols.items():
            each.single(self.parameters[name], name, positive=each.bounds[0] == 0)
        ends = T.checked(self.temperature_range, "temperature_range")
        if ends.shape != (2,):
            raise InputError("temperature_range must be two temperatures, the lowest and highest.")
        low, high = ends
        if low > high:
            raise InputError(f"temperature_range runs from {low:g} down to {high:g}: swap them.")

    @classmethod
    def of(cls, product: str) -> "Isotherm":
        """A bundled isotherm: tomato, wet-tomato, onion, carrot, potato or apple."""
        bundled = tomllib.loads((files("dryingbook") / "data/isotherms.toml").read_text("utf-8"))
        if product not in bundled:
            raise InputError(
                f"No isotherm of {product!r} is bundled. Choose: {', '.join(bundled)}."
            )
        entry = bundled[product]
        return cls(**entry | {"temperature_range": tuple(entry["temperature_range"])})

    def equilibrium_moisture(self, relative_humidity: ArrayLike, temperature: ArrayLike) -> Any:
        """Dry-basis moisture in equilibrium with air of that humidity (0 to 1) and °C."""
        humidity, held = self._state(a_w, "relative_humidity", relative_humidity, temperature)
        moisture = self._curve(humidity, held)
        if not np.isfinite(moisture).all():
            raise InputError(
                f"The {self.model} isotherm has no finite moisture at a relative_humidity of "
                f"{humidity[~np.isfinite(moisture)][0]:g}: it would take up water for ever."
            )
        return plain(moisture)

    def water_activity(self, moisture: ArrayLike, temperature: ArrayLike) -> Any:
        """Water activity at a dry-basis moisture. It is 1 for a product wetter than the curve."""
        target, held = self._state(X, "moisture", moisture, temperature)
        low, high = np.zeros(target.shape), np.ones(target.shape)
        for _ in range(60):  # every model rises with the activity, so bisection cannot fail
            middle = (low + high) / 2
            above = self._curve(middle, held) >= target
            low, high = np.where(above, low, middle), np.where(above, middle, high)
        return plain(np.where(target > 0, high, 0))

    def _state(
        self, quantity: PhysicalSymbol, name: str, value: ArrayLike, temperature: ArrayLike
    ) -> tuple[Array, Array]:
        given, celsius = broadcast(
            {name: quantity.checked(value, name), T.name: T.checked(temperature)}
        )
        low, high = self.temperature_range
        if np.any((celsius < low) | (celsius > high)):
            message = (
                f"This isotherm was measured from {low:g} to {high:g} °C; the nearer end is used."
            )
            warnings.warn(message, RangeWarning, stacklevel=3)
        return given, np.clip(celsius, low, high)

    def _curve(self, activity: Array, temperature: Array) -> Array:
        equation, symbols = MODELS[self.model]
        function = equation.function(a_w, T, *symbols.values())
        with np.errstate(divide="ignore", invalid="ignore"):
            moisture = function(activity, temperature, *(self.parameters[name] for name in symbols))
        beyond_pole = ~(moisture >= 0)
        return np.where(beyond_pole, np.inf, moisture)
