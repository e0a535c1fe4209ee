"""The controls of an explorer, described as data."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import ipywidgets

_LOOK = {"style": {"description_width": "165px"}, "layout": {"width": "362px"}}


@dataclass(frozen=True)
class Slider:
    """A number. The label carries its unit, as in "Air temperature, °C"."""

    label: str
    low: float
    high: float
    value: float
    step: float = 1

    def widget(self) -> Any:
        """A fresh widget."""
        decimals = max(0, -int(Decimal(str(self.step)).as_tuple().exponent))
        kind = ipywidgets.IntSlider if isinstance(self.step, int) else ipywidgets.FloatSlider
        span = {"min": self.low, "max": self.high, "step": self.step, "value": self.value}
        return kind(description=self.label, readout_format=f".{decimals}f", **span, **_LOOK)


@dataclass(frozen=True)
class Choice:
    """One of a few named options. The first is chosen at the start."""

    label: str
    options: Sequence[str]

    @property
    def value(self) -> str:
        """The option at the start."""
        return self.options[0]

    def widget(self) -> Any:
        """A fresh widget."""
        return ipywidgets.Dropdown(description=self.label, options=self.options, **_LOOK)
