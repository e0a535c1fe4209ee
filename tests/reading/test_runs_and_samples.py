import argparse
import subprocess
import sys

import numpy as np
import pytest
from scipy.optimize import curve_fit

from dryingbook.cli.reading_flags import add_reading_flags, reading_options
from dryingbook.errors import InputError
from dryingbook.measurements.reading import BASES, read_runs
from dryingbook.measurements.runs import Run
from dryingbook.measurements.samples import sample, sample_path


def page(time, k, n):
    return np.exp(-k * time**n)


@pytest.mark.parametrize(
    ("name", "model", "published", "tolerance"),
    [
        ("apple", page, (0.0131658, 1.042406), 1e-4),
        ("paddy", page, (0.00265657, 0.714445), 1e-4),
        ("catfish", lambda time, k, n: page(k * time, 1, n), (0.002416, 1.421), 4e-4),  # 4 digits
    ],
)
def test_samples_give_their_published_fits(name, model, published, tolerance):
    (run,) = sample(name, pool=True)
    fitted, _ = curve_fit(model, run.time, run.moisture_ratio, p0=(0.005, 1), bounds=(0, 5))
    assert fitted == pytest.approx(published, rel=tolerance)
    assert "Licence" in sample_path(name).read_text(encoding="utf-8")


def test_samples_tell_their_faults():
    assert [run.temperature for run in sample("paddy")] == [45, 55, 65] * 2
    assert "identical" in sample("paddy").warnings[0]
    assert sample("catfish")[0].ratio_of == "mass"
    assert sample("catfish")[0].moisture is None
    with pytest.raises(InputError, match="apple, paddy, catfish"):
        sample("pear")


def test_a_run_from_arrays():
    run = Run.from_moisture("pear", [2, 0, 1], [2, 5, 3], "h", equilibrium_moisture=1, velocity=2)
    assert run.to_frame().to_dict("list") == {
        "run": ["pear"] * 3,
        "time_h": [0, 1, 2],
        "moisture_ratio": [1, 0.5, 0.25],
        "moisture_db": [5, 3, 2],
        "velocity_m_s": [2] * 3,
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"time": [0, 1, 2]}, "2 values, where 3"),
        ({"time": [-1, 1]}, "start of drying"),
        ({"time": [1, 1]}, "two or more times"),
        ({"time": ["a", "b"]}, "list of numbers"),
        ({"moisture_ratio": [1, np.nan]}, "NaN"),
        ({"moisture_ratio": [100, 50]}, "percentage"),
        ({"time_unit": "hours"}, "s, min, h or d"),
        ({"temperature": 323}, "kelvin"),
        ({"relative_humidity": 40}, "0.4 for 40"),
    ],
)
def test_an_impossible_run_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Run(**{"name": "a", "time": [0, 1], "moisture_ratio": [1, 0.5], "time_unit": "h"} | change)


def options_from(flags):
    parser = argparse.ArgumentParser()
    add_reading_flags(parser)
    assert ", ".join(BASES) in " ".join(parser.format_help().split())
    return reading_options(parser.parse_args(flags.split()))


def test_flags_reach_the_reader_in_its_units():
    options = options_from(
        "--time A --value B --time-unit h --basis mass --tare 0 --dry-mass 12,5 --decimal comma "
        "--temperature 50 --rh 40 --velocity 1.1 --thickness 6 --equilibrium-moisture 20%wb"
    )
    (run,) = read_runs(("a.txt", b"0;50\n1;25"), **options)
    assert (run.initial_moisture, run.equilibrium_moisture) == (3, 0.25)
    assert list(run.conditions.values()) == [50, 0.4, 1.1, 0.006]
    assert options_from("") == {}


@pytest.mark.parametrize("flags", ["--rh 0.4", "--thickness 0.006"])
def test_flags_in_the_wrong_unit_are_refused(flags):
    with pytest.raises(InputError, match="Give"):
        options_from(flags)


def test_the_flags_load_no_heavy_library():
    code = "import sys, dryingbook.cli.reading_flags; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pandas", "sympy"} & set(loaded)


def test_a_noisy_logger_over_two_midnights_is_one_quiet_run():
    random = np.random.default_rng(1)
    seconds = np.arange(5000) * 30
    mass = 20 + 80 * np.exp(-seconds / 4e4) + random.normal(0, 0.2, 5000)
    rows = [
        f"{(t // 3600 + 14) % 24}:{t // 60 % 60:02}:{t % 60:02},{m:.2f},{air:.1f}"
        for t, m, air in zip(seconds, mass, random.normal(60, 0.3, 5000), strict=True)
    ]
    reading = read_runs(
        ("log.csv", "\n".join(["Time,Mass (g),T (°C)", *rows]).encode()), dry_mass=15
    )
    np.testing.assert_allclose(reading[0].time_s, seconds)
    assert reading[0].temperature == pytest.approx(60, abs=0.02)
    assert reading.warnings == ()
