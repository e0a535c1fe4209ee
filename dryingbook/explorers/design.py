"""Designing a dryer: schedules, the trade-off between them, and what matters most."""

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from dryingbook.errors import InputError, NeverReachedError
from dryingbook.explorers.kit import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    Arrow,
    Box,
    Curve,
    Label,
    Mark,
    Panel,
    Points,
    Scene,
    Sketch,
    Slider,
    explorer,
    tint,
)
from dryingbook.models.dryers.cases import Case
from dryingbook.models.dryers.simulation import Simulation, simulate

if TYPE_CHECKING:
    from dryingbook.models.dryers.design import Design

ENERGY, ENERGY_AXIS = "energy_MJ_per_kg_water", "Energy, MJ for 1 kg of water"


def route() -> Scene:
    """The four steps of the chapter."""
    steps = {
        "Weighings": ("a file of runs", BLUE),
        "Product": ("a rate that follows\nmoisture and air", ORANGE),
        "Dryer": ("load, fan, walls,\nweather", RED),
        "Schedule": ("least energy\nwithin the limits", GREEN),
    }
    marks: list[Mark] = []
    for place, (name, (text, colour)) in enumerate(steps.items()):
        left = 0.5 + 19.2 * place
        marks += [Box(left, 3.5, 13.4, 9, colour=tint(colour), edge=colour)]
        marks += [Label(left + 6.7, 10.4, name, size=10.5), Label(left + 6.7, 6.5, text, size=8.5)]
    for place, verb in enumerate(("fit", "load", "design")):
        left = 14.2 + 19.2 * place
        marks += [Arrow(left, 8, left + 5.2, 8, colour=INK), Label(left + 2.6, 9.6, verb)]
    marks += [Curve([64.8, 64.8, 7.2], [3.5, 1, 1], colour=GREY, style="--", width=1.2)]
    marks += [
        Arrow(7.2, 1, 7.2, 3.4, colour=GREY),
        Label(36, 2.2, "try the winner on a real tray", size=8.5),
    ]
    alt = "Weighings are fitted to a product, the product is loaded into a dryer, and a schedule is designed and then tried."
    return Scene([Sketch(marks, (72, 14))], alt=alt)


def _front(cost: Any, energy: Any) -> tuple[Any, Any]:
    """The designs that no other beats on both counts."""
    order = np.lexsort((energy, cost))
    kept = order[energy[order] <= np.minimum.accumulate(energy[order])]
    return kept, energy[kept]


def trade_off(found: "Design") -> Scene:
    """Energy against time and against vitamin C, for the designs that the search tried."""
    tried, limits = found.tried, found.limits
    energy = tried[ENERGY].to_numpy()
    inside = np.ones(len(tried), bool)
    for name, figure, sign in (
        ("max_time_h", "drying_time_h", 1),
        ("min_retention", "retention", -1),
        ("max_product_temperature_C", "max_product_temperature_C", 1),
    ):
        if (limit := limits[name]) is not None:
            inside &= sign * (tried[figure].to_numpy() - limit) <= 0
    top = 1.1 * max(np.percentile(energy, 90), found.start.figures[ENERGY] or 0)
    panels = []
    for figure, name, scale, sign, axis in (
        ("drying_time_h", "max_time_h", 1, 1, "Drying time, h"),
        ("retention", "min_retention", 100, -1, "Vitamin C kept, %"),
    ):
        x = scale * tried[figure].to_numpy()
        kept, least = _front(sign * x, energy)
        marks: list[Mark] = [
            Points(x[~inside], energy[~inside], colour="#cccccc", size=2, label="breaks a limit"),
            Points(x[inside], energy[inside], colour=BLUE, size=2.5, label="keeps them all"),
            Curve(x[kept], least, colour=INK, width=1.2, label="least energy found"),
        ]
        if (limit := limits[name]) is not None:
            marks.append(
                Curve(scale * limit, [0, top], colour=RED, style="--", width=1.4, label="limit")
            )
        for run, label, colour, marker in (
            (found.start, "start", ORANGE, "s"),
            (found.best, "best", GREEN, "*"),
        ):
            if run.drying_time_h is not None:
                at = scale * run.figures[figure], run.figures[ENERGY]
                marks.append(
                    Points(
                        *at, colour=colour, marker=marker, size=9 + 6 * (marker == "*"), label=label
                    )
                )
        panels.append(Panel(marks, axis, ENERGY_AXIS, ylim=(0.9 * energy.min(), top)))
    alt = "Two clouds of designs, energy against drying time and against vitamin C kept, with the limits, the start and the best."
    return Scene(panels, alt=alt)


def _schedule_panels(run: Simulation, hours: float | None = None) -> list[Panel]:
    time, rows = run.time_h, run.trays
    warmth = [
        Curve(time, run.plant["inlet_temperature_C"], colour=RED, label="air"),
        Curve(time, rows["product_temperature_C"][:, 0], colour=ORANGE, style="--", label="fruit"),
    ]
    shares = [
        Curve(
            time, 100 * rows["moisture_db"][:, 0] / rows["moisture_db"][0, 0], label="water left"
        ),
        Curve(time, 100 * rows["retention"][:, 0], colour=GREEN, style="--", label="vitamin C"),
        Curve(
            time, 100 * run.plant["exhaust_ratio"], colour=GREY, style=":", label="exhaust ratio"
        ),
    ]
    return [
        Panel(warmth, "Time, h", "Temperature, °C", xlim=(0, hours), ylim=(20, 95)),
        Panel(shares, "Time, h", "Share, %", xlim=(0, hours), ylim=(0, 102)),
    ]


def schedule(run: Simulation) -> Scene:
    """The temperatures, the water and the vitamin through a run of the recirculating dryer."""
    alt = "The air and fruit temperatures through the schedule, and beside them the water, the vitamin C and the exhaust ratio."
    return Scene(_schedule_panels(run), alt=alt)


def what_matters(costs: Any, usual: float, names: Mapping[str, str]) -> Scene:
    """Bars from the usual cost to the cost with each input at its low and its high value."""
    keys = sorted(names, key=lambda key: abs(costs[key, "high"] - costs[key, "low"]))
    bars: list[Mark] = [
        Box(
            0,
            row - 0.35 + low,
            100 * (costs[key, end] / usual - 1),
            0.35,
            colour=colour,
            label=f"at its {end} value",
        )
        for row, key in enumerate(keys)
        for end, colour, low in (("low", BLUE, 0.35), ("high", ORANGE, 0))
    ]
    bars.append(Curve(0, [-0.6, len(keys) - 0.4], colour=INK, width=1))
    rows, span = [names[key] for key in keys], (-0.6, len(keys) - 0.4)
    panel = Panel(
        bars,
        "Change in the cost of 1 kg of dried fruit, %",
        "",
        xlim=(None, None),
        ylim=span,
        rows=rows,
    )
    return Scene(
        [panel],
        alt="A bar for each input shows how far its low and high values move the cost, the largest at the top.",
    )


@cache
def _tomato() -> Case:
    return Case.read("tomato-design")


@explorer(
    "Beat the optimiser",
    question="How little energy can you use, and still finish in 14 h with 25 % of the vitamin C?",
    alt="Air and fruit temperatures through a two-stage schedule, and the water, vitamin C and exhaust ratio.",
    cases={
        "One constant setting": {},
        "Hot and fast": {"early": 85, "late": 80},
        "Humid throughout": {"early_humidity": 28, "late_humidity": 25},
        "Humid, then dry": {
            "early": 68,
            "early_humidity": 28,
            "late": 61,
            "late_humidity": 14,
            "flow": 1.1,
        },
    },
    early=Slider("First air, °C", 50, 85, 65),
    early_humidity=Slider("First humidity, %", 5, 50, 15),
    late=Slider("Last air, °C", 50, 85, 65),
    late_humidity=Slider("Last humidity, %", 5, 40, 15),
    switch=Slider("Change after, h", 1, 11, 8, 0.5),
    flow=Slider("Air flow, kg/s", 0.4, 1.1, 1.0, 0.05),
)
def own_schedule(
    early: float,
    early_humidity: float,
    late: float,
    late_humidity: float,
    switch: float,
    flow: float,
) -> Scene:
    """The bundled design problem, with two stages."""
    stages = [
        {
            "temperature_C": early,
            "relative_humidity_percent": early_humidity,
            "duration_min": 60 * switch,
        },
        {"temperature_C": late, "relative_humidity_percent": late_humidity},
    ]
    try:
        run = simulate(_tomato().changed({"stages": stages, "air.flow_kg_s": flow, "notes": []}))
    except NeverReachedError:
        raise InputError(
            "The last air is too humid: the tomato comes to equilibrium with it before it reaches "
            "12 % water. Lower the last humidity, or raise the last temperature."
        ) from None
    figures, limits = run.figures, run.case.design
    assert (
        limits
        and limits.max_time_h
        and limits.min_retention_percent
        and limits.max_product_temperature_C
    )
    hours, kept, hottest = (
        figures["drying_time_h"],
        100 * figures["retention"],
        figures["max_product_temperature_C"],
    )
    broken = {
        f"Too slow: the limit is {limits.max_time_h:g} h.": hours > limits.max_time_h,
        f"Too little vitamin C: the limit is {limits.min_retention_percent:g} %.": kept
        < limits.min_retention_percent,
        f"The fruit passes {limits.max_product_temperature_C:g} °C.": hottest
        > limits.max_product_temperature_C,
    }
    readout = {
        "Energy": f"{figures[ENERGY]:.2f} MJ/kg water",
        "Time": f"{hours:.1f} h",
        "Vitamin C kept": f"{kept:.1f} %",
        "Hottest fruit": f"{hottest:.0f} °C",
    }
    return Scene(
        _schedule_panels(run, 24), readout, [text for text, fails in broken.items() if fails]
    )


_SETTING = ("stages.1.temperature_C", "stages.1.relative_humidity_percent")


@cache
def _constant_settings() -> Any:
    from dryingbook.models.dryers.sweep import sweep  # pandas is slow to load

    one_stage = _tomato().changed(
        {"stages": [{"temperature_C": 65, "relative_humidity_percent": 15}]}
    )
    grid = dict(zip(_SETTING, (np.arange(50.0, 86), np.arange(6.0, 37)), strict=True))
    table = sweep(one_stage, grid, progress=False)
    return {name: column.to_numpy() for name, column in table[table["feasible"]].items()}


@explorer(
    "The price of a limit",
    question="Which costs more energy: an hour less time, or five points more vitamin C?",
    alt="A map of constant temperatures and humidities that keep the limits, and their energy against drying time.",
    cases={
        "The bundled limits": {},
        "In a hurry": {"hours": 10, "vitamin": 20},
        "Quality first": {"hours": 18, "vitamin": 35},
        "Too much to ask": {"hours": 8, "vitamin": 35},
    },
    hours=Slider("Longest time, h", 7, 24, 14, 0.5),
    vitamin=Slider("Least vitamin C, %", 5, 40, 25),
    hottest=Slider("Hottest fruit, °C", 55, 85, 70),
)
def price_of_limits(hours: float, vitamin: float, hottest: float) -> Scene:
    """The best of a grid of constant settings, as the limits move."""
    table = _constant_settings()
    warm, humid, time, energy = (table[key] for key in (*_SETTING, "drying_time_h", ENERGY))
    inside = (
        (time <= hours)
        & (100 * table["retention"] >= vitamin)
        & (table["max_product_temperature_C"] <= hottest)
    )
    if not inside.any():
        raise InputError(
            "No constant setting meets all three limits. Allow more time, more heat or more loss of vitamin C."
        )
    best = np.flatnonzero(inside)[np.argmin(energy[inside])]

    def panel(x: Any, y: Any, *labels: str, **limits: Any) -> Panel:
        marks = [
            Points(x[inside], y[inside], size=3, label="keeps the limits"),
            Points(x[best], y[best], colour=GREEN, marker="*", size=15, label="least energy"),
        ]
        return Panel(
            marks,
            labels[0],
            labels[1],
            fixed=[Points(x, y, colour="#d4d4d4", size=2.5, label="dries at all")],
            **limits,
        )

    readout = {
        "Least energy": f"{energy[best]:.2f} MJ/kg water",
        "at": f"{warm[best]:.0f} °C and {humid[best]:.0f} %",
        "Time": f"{time[best]:.1f} h",
        "Vitamin C kept": f"{100 * table['retention'][best]:.1f} %",
    }
    panels = [
        panel(
            warm, humid, "Air temperature, °C", "Relative humidity, %", xlim=(48, 87), ylim=(4, 38)
        ),
        panel(time, energy, "Drying time, h", ENERGY_AXIS, xlim=(5, 30), ylim=(3, 9)),
    ]
    return Scene(panels, readout)
