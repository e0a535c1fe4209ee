"""The parts that figures and explorers are made of."""

from dryingbook.explorers.kit.controls import Choice, Slider
from dryingbook.explorers.kit.explorer import Explorer, explorer
from dryingbook.explorers.kit.marks import Arrow, Band, Box, Curve, Label, Mark, Points
from dryingbook.explorers.kit.scene import Panel, Scene, Sketch
from dryingbook.explorers.kit.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SERIES,
    SKY,
    shade,
    tint,
)

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "RED",
    "SERIES",
    "SKY",
    "Arrow",
    "Band",
    "Box",
    "Choice",
    "Curve",
    "Explorer",
    "Label",
    "Mark",
    "Panel",
    "Points",
    "Scene",
    "Sketch",
    "Slider",
    "explorer",
    "shade",
    "tint",
]
