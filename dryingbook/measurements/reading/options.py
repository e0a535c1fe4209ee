"""What the user can say about a file. Each option has a flag of the same name."""

import math
from dataclasses import dataclass, fields
from typing import Any, Self

from dryingbook.errors import InputError
from dryingbook.measurements.reading.account import listed
from dryingbook.measurements.runs import SECONDS_IN

BASES = {
    "mass": "mass",
    "loss%": "loss of mass, in % of the initial mass",
    "db": "moisture on a dry basis, in kg/kg",
    "db%": "moisture on a dry basis, in %",
    "wb": "moisture on a wet basis, as a fraction",
    "wb%": "moisture on a wet basis, in %",
    "ratio": "moisture ratio",
    "ratio%": "moisture ratio, in %",
}

_CHOICES = {
    "time_unit": tuple(SECONDS_IN),
    "basis": tuple(BASES),
    "decimal": (".", ","),
    "clock": ("h:mm", "m:ss"),
    "date_order": ("dmy", "mdy"),
}


def flag_for(option: str) -> str:
    return "--rh" if option == "relative_humidity" else f"--{option.replace('_', '-')}"


@dataclass(frozen=True)
class Options:
    """The keywords of `read_runs`, which describes them."""

    time: str | None = None
    value: str | list[str] | None = None
    run: str | list[str] | None = None
    sheet: str | list[str] | None = None
    time_unit: str | None = None
    basis: str | None = None
    dry_mass: float | list[float] | None = None
    tare: float | list[float] | None = None
    initial_moisture: float | str | list[float | str] | None = None
    equilibrium_moisture: float | str | list[float | str] | None = None
    temperature: float | list[float] | None = None
    relative_humidity: float | list[float] | None = None
    velocity: float | list[float] | None = None
    thickness: float | list[float] | None = None
    pool: bool = False
    decimal: str | None = None
    encoding: str | None = None
    clock: str | None = None
    date_order: str | None = None

    @classmethod
    def of(cls, keywords: dict[str, Any]) -> Self:
        known = [field.name for field in fields(cls)]
        for name in keywords.keys() - known:
            raise InputError(f"There is no option {name!r}. The options are {', '.join(known)}.")
        return cls(**keywords)

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise InputError(
                    f"{name} is {getattr(self, name)!r}; it must be one of "
                    f"{', '.join(map(repr, choices))}."
                )

    def _values(self, option: str) -> list[Any]:
        given = getattr(self, option)
        if given is None:
            return []
        return list(given) if hasattr(given, "__len__") and not isinstance(given, str) else [given]

    def names(self, option: str) -> list[str]:
        """An option that names one or more columns or sheets, as a list."""
        return [str(name) for name in self._values(option)]

    def for_run(self, option: str, index: int, names: list[str]) -> float | str | None:
        """A number given once for all runs, or once for each. A moisture may be text."""
        values = self._values(option)
        if not values:
            return None
        if len(values) not in (1, len(names)):
            raise InputError(
                f"{flag_for(option)} has {len(values)} values, but the runs are {listed(names)}. "
                "Give one value for all, or one for each in that order."
            )
        value = values[index % len(values)]
        if option.endswith("moisture"):
            return str(value)
        try:
            number = float(value)
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number) or (number < 0 and option != "temperature"):
            raise InputError(f"{flag_for(option)} must be a number, 0 or more, not {value!r}.")
        return number
