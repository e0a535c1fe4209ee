"""The cases that the dryers' tests start from."""

import pytest

from dryingbook import Case


@pytest.fixture(scope="session")
def plant():
    """Boiler, exchanger and chamber."""
    return Case.read("biomass-coupled")


@pytest.fixture(scope="session")
def chamber():
    """The same chamber and coupled kinetics, in air at 65 °C and 12 %."""
    changes = {"paper_kinetics": None, "solver.step_min": None, "notes": []}
    return Case.read("biomass-paper").changed(changes)


@pytest.fixture(scope="session")
def loop():
    """100 kg of tomato under nozzles, in one stage at 65 °C and 40 g/kg."""
    stages = [{"temperature_C": 65, "humidity_g_kg": 40}]
    changes = {"stages": stages, "warm_up": None, "design": None, "notes": []}
    return Case.read("tomato-design").changed(changes | {"load.target_moisture_wet_percent": 20})
