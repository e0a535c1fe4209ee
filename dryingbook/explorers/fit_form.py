"""The boxes that say how to read an uploaded file: one for each flag of `dryingbook fit`."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import ipywidgets

from dryingbook.errors import InputError
from dryingbook.explorers.kit.view import PIXELS
from dryingbook.measurements.fitting.tables import printable
from dryingbook.measurements.reading import BASES, Source, list_columns
from dryingbook.measurements.reading.options import flag_for
from dryingbook.measurements.runs import SECONDS_IN

WIDTH = "345px"  # two controls abreast, even inside the fold
_LABELS = {"description_width": "165px"}
_CHOICES: dict[str, tuple[str, Sequence[Any]]] = {
    "time": ("Time column", ()),
    "value": ("Value column", ()),
    "time_unit": ("Time unit", tuple(SECONDS_IN)),
    "basis": ("The values are", [(text, name) for name, text in BASES.items()]),
    "run": ("Column of run labels", ()),
    "sheet": ("Sheet", ()),
    "decimal": ("Decimal mark", [("point", "."), ("comma", ",")]),
    "clock": ("1:30 means", ["h:mm", "m:ss"]),
    "date_order": ("Dates", [("day first", "dmy"), ("month first", "mdy")]),
    "shape": ("Shape of the piece", ["cylinder", "sphere"]),
    "faces": ("A slab dries from", [("one face", 1)]),
    "biot": ("Surface resistance", [("fitted", "fit")]),
    "pool": ("Runs", [("pooled into one", True)]),
}
# What holds while nothing is chosen, where that is not read from the file.
_DEFAULTS = {"shape": "slab", "faces": "both faces", "biot": "none", "pool": "kept apart"}
_EACH = "or one a run: 1; 2"
# A label, a hint, and the factor to the unit of `fit` (None for text, which goes as it is).
_TYPED: dict[str, tuple[str, str, float | None]] = {
    "dry_mass": ("Dry mass, as in the file", f"12.4, {_EACH}", 1),
    "initial_moisture": ("Initial moisture", "85%wb, or kg/kg dry", None),
    "target": ("Target moisture", "20%wb, or kg/kg dry", None),
    "target_ratio": ("Or target ratio", "0.1", 1),
    "tare": ("Tare, as in the file", f"3.1, {_EACH}", 1),
    "equilibrium_moisture": ("Equilibrium moisture", "0 unless given", None),
    "temperature": ("Air temperature, °C", f"60, {_EACH}", 1),
    "thickness": ("Whole thickness, mm", f"6, {_EACH}", 1e-3),
    "encoding": ("Text encoding", "cp1252", None),
}
_ONCE = ("target", "target_ratio", "encoding")
_IN_SIGHT = (
    "time",
    "value",
    "time_unit",
    "basis",
    "dry_mass",
    "initial_moisture",
    "target",
    "target_ratio",
)


def dropdown(label: str, options: Sequence[Any]) -> Any:
    """A chooser in the look of the book's explorers."""
    return ipywidgets.Dropdown(
        description=label, options=options, style=_LABELS, layout={"width": WIDTH}
    )


def wrapping(*children: Any) -> Any:
    """Widgets side by side, on as many lines as they need."""
    return ipywidgets.Box(children, layout={"flex_flow": "row wrap", "max_width": f"{PIXELS}px"})


def _with_default(name: str, options: Sequence[Any]) -> list[tuple[str, Any]]:
    pairs = (x if isinstance(x, tuple) else (printable(x), x) for x in options)
    return [(_DEFAULTS.get(name, "Automatic"), None), *pairs]


class Form:
    """The controls by the name of their option. The rarer ones are folded away."""

    def __init__(self) -> None:
        self.controls = {
            name: dropdown(label, _with_default(name, options))
            for name, (label, options) in _CHOICES.items()
        }
        look = {"style": _LABELS, "layout": {"width": WIDTH}}
        for name, (label, hint, _) in _TYPED.items():
            self.controls[name] = ipywidgets.Text(
                description=label, placeholder=hint, continuous_update=False, **look
            )
        self.controls["values"] = ipywidgets.SelectMultiple(
            description="Several value columns", rows=4, **look
        )
        rare = [control for name, control in self.controls.items() if name not in _IN_SIGHT]
        self._fold = ipywidgets.Accordion([wrapping(*rare)], titles=["More settings"])
        self.widget = ipywidgets.VBox([wrapping(*map(self.controls.get, _IN_SIGHT)), self._fold])

    def reset(self, sources: Sequence[Source]) -> None:
        """Empty every box, and offer the sheets and columns of these files."""
        found: list[tuple[str, list[str]]] = []
        for source in sources:
            with suppress(InputError):  # the fit that follows says what is wrong with the file
                found += list_columns(source).items()
        columns = list(dict.fromkeys(name for _, names in found for name in names))
        sheets = list(dict.fromkeys(sheet for sheet, _ in found if sheet))
        for name in ("time", "value", "run", "sheet"):
            self.controls[name].options = _with_default(
                name, sheets if name == "sheet" else columns
            )
        self.controls["values"].options = [(printable(name), name) for name in columns]
        self.controls["values"].value = ()
        for name in _TYPED:
            self.controls[name].value = ""
        for name in _CHOICES:
            self.controls[name].index = 0

    def options(self) -> dict[str, Any]:
        """What was filled in, as keywords for `fit`."""
        options = {name: self.controls[name].value for name in _CHOICES}
        columns = filter(None, [options["value"], *self.controls["values"].value])
        options["value"] = list(dict.fromkeys(columns)) or None
        for name, (label, _, factor) in _TYPED.items():
            texts = [x.strip() for x in self.controls[name].value.split(";") if x.strip()]
            values = [x if factor is None else factor * _number(label, x) for x in texts]
            if name in _ONCE and len(values) > 1:
                raise InputError(f"The box “{label}” takes one value for all runs.")
            options[name] = values[0] if len(values) == 1 else values or None
        return {name: value for name, value in options.items() if value is not None}

    def point_to(self, flag: str) -> str:
        """Which box stands for a flag that a message names. If it is folded away, show it."""
        for name, control in self.controls.items():
            if flag_for(name) == flag:
                if name not in _IN_SIGHT:
                    self._fold.selected_index = 0
                return f"Here, {flag} is the box “{control.description}”."
        return ""


def _number(label: str, text: str) -> float:
    whole, _, decimals = text.partition(",")
    if not (len(decimals) == 3 and whole.strip("0")):  # 1,250 may have decimals or thousands
        with suppress(ValueError):
            return float(text.replace(",", "."))
    raise InputError(f"The box “{label}” holds {text!r}. Give a plain number, such as 12.4.")
