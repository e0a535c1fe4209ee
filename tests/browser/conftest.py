import importlib.util
import os
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent))

import driving


@pytest.fixture(scope="session")
def need():
    """Skip for want of something, or fail where the browser tests are required."""

    def check(present, reason):
        if not present:
            required = os.environ.get("DRYINGBOOK_REQUIRE_BROWSER") == "1"
            (pytest.fail if required else pytest.skip)(reason)

    return check


# Playwright keeps an event loop running, which must be gone before any notebook is tested.
@pytest.fixture(scope="module")
def browser(need):
    need(importlib.util.find_spec("playwright"), "Playwright is not installed")
    need(driving.find_browser(), f"no browser on PATH: install {' or '.join(driving.BROWSERS)}")
    with driving.chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    with driving.tab(browser) as opened:
        yield opened


@pytest.fixture
def weighings(tmp_path):
    """A file whose moisture ratio halves in each 40 minutes, as a European scale would save it."""
    rows = [
        f"{t};{10 + 40 * 0.5 ** (t / 40) + 0.02 * (-1) ** (t // 10):.2f}".replace(".", ",")
        for t in range(0, 200, 10)
    ]
    path = tmp_path / "quince.csv"
    path.write_text("\n".join(["Time (min);Mass (g)", *rows]))
    return path
