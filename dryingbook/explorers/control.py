"""The controller of the recirculating dryer: its law, and the evaporation that it must know."""

import numpy as np

from dryingbook.equations import recirculation as laws
from dryingbook.equations.chamber import m_dot
from dryingbook.equations.symbols import HOUR, G, Y_in
from dryingbook.explorers.kit import (
    GREEN,
    GREY,
    INK,
    RED,
    Band,
    Curve,
    Panel,
    Points,
    Scene,
    Slider,
    explorer,
)
from dryingbook.explorers.simulation import TIME
from dryingbook.models.dryers.simulation import Simulation

AIR_FLOW = Slider("Air flow, kg/s", 0.2, 2, 1, 0.1)
SET_POINT = Slider("Set humidity, g/kg", 5, 130, 30)


@explorer(
    "The control law",
    question="Where must the damper stand, and when can it no longer hold the humidity?",
    alt="The exhaust ratio falls steeply as the set humidity rises above the outdoor humidity. "
    "A shaded band marks the set points that even an open damper cannot reach.",
    cases={
        "Fresh fruit": {},
        "Nearly dry fruit": {"evaporation": 2},
        "The rainy season": {"outdoors": 25},
    },
    set_point=SET_POINT,
    evaporation=Slider("Evaporation, kg/h", 1, 60, 30),
    outdoors=Slider("Outdoor humidity, g/kg", 2, 28, 13),
    air_flow=AIR_FLOW,
)
def damper(set_point: float, evaporation: float, outdoors: float, air_flow: float) -> Scene:
    given = evaporation / HOUR, air_flow, outdoors / 1000
    law = laws.control_law.function(Y_in, m_dot, G, laws.Y_amb)
    held = np.linspace(outdoors, 130, 200)
    chosen = max(set_point, outdoors)
    ratio = law(chosen / 1000, *given)
    marks = [
        Band([0, outdoors], [0, 0], [105, 105], label="Drier than outdoors", colour=GREY),
        Curve(held, 100 * law(held / 1000, *given), label="Control law"),
        Points(chosen, 100 * ratio, label="Where the dryer runs", colour=GREEN, size=8),
    ]
    axes = "Humidity at the nozzles, g/kg", "Exhaust ratio, %"
    stuck = f"The damper is wide open, and the nozzles get the outdoor air's {outdoors:g} g/kg."
    return Scene(
        [Panel(marks, *axes, xlim=(0, 132), ylim=(0, 105), height=2.7)],
        {
            "Exhaust ratio": f"{100 * ratio:.1f} %",
            "Outdoor air to heat": f"{HOUR * ratio * air_flow:.0f} kg/h",
        },
        [stuck] if set_point < outdoors else [],
    )


def evaporation_three_ways(run: Simulation) -> Scene:
    """The true evaporation of a run, what thermometers infer, and what hourly weighings give."""
    time, plant = run.time_h, run.plant
    hours = np.arange(0, time[-1])
    mass = np.interp(hours, time, plant["mass_kg"])
    weighed = HOUR * laws.weighed_evaporation(previous_mass=mass[:-1], mass=mass[1:], time=HOUR)
    inferred = plant["evaporation_from_temperatures_kg_h"]
    marks = [
        Curve(time, plant["evaporation_kg_h"], label="True"),
        Curve(time, inferred, label="From two thermometers", colour=RED, style="--", width=1.5),
        Points(hours[1:], weighed, label="From hourly weighings", colour=INK, marker="s"),
    ]
    return Scene(
        [Panel(marks, TIME, "Evaporation, kg/h", height=2.8)],
        alt="Evaporation against time. The thermometers read too high while the fruit warms up, "
        "and then follow the truth closely. The hourly weighings follow it half an hour late.",
    )
