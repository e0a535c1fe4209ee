"""The two bases of moisture, and the isotherms."""

import math

import numpy as np
import pytest
from pytest import approx

from dryingbook import InputError, Isotherm, RangeWarning, moist_air, to_dry_basis, to_wet_basis
from dryingbook.equations import moisture
from dryingbook.equations.symbols import R
from dryingbook.models.moisture import dry_mass_of, moisture_from_mass


def test_treybal_12_1():
    start, end = to_dry_basis([0.8, 0.05])
    dry_mass = dry_mass_of(1000, end)
    removed = moisture.water_removed(dry_mass=dry_mass, initial_moisture=start, final_moisture=end)
    assert removed == approx(3750)


def test_the_cubic_papers_fresh_apple():
    assert moisture_from_mass(138, 138 - 116) == approx(5.27, abs=0.005)
    assert to_wet_basis(116 / 22) == approx(116 / 138)


@pytest.mark.parametrize(
    ("product", "expected"),
    [
        ("tomato", 0.2316),
        ("onion", 0.2137),
        ("carrot", 0.1897),
        ("potato", 0.1145),
        ("apple", 0.3307),
    ],
)
def test_bundled_gab_sets_at_45_degrees(product, expected):
    isotherm = Isotherm.of(product)
    # The check values were worked with R = 8.314, which shows in their fourth digit.
    heats = {k: v * R.typical / 8.314 for k, v in isotherm.parameters.items() if k.startswith("dH")}
    as_worked = Isotherm("gab", isotherm.parameters | heats)
    assert as_worked.equilibrium_moisture(0.5, 45) == approx(expected, abs=5e-5)
    assert "doi:" in isotherm.source


def test_the_tomato_isotherm_ends_so_fresh_fruit_has_an_activity_of_one():
    tomato = Isotherm.of("tomato")
    assert tomato.equilibrium_moisture(1, 45) == approx(0.57, abs=0.005)
    assert tomato.water_activity(15, 45) == 1


def test_henderson_returns_the_recirculation_papers_stages():
    celsius = [60, 62, 64, 68, 72, 80, 80]
    air = moist_air(celsius, humidity_ratio=np.array([132, 130, 110, 90, 50, 30, 30]) / 1000)
    assert 100 * air.relative_humidity == approx([89, 80, 64, 45, 22, 10, 10], abs=0.6)
    percent = 100 * Isotherm.of("wet-tomato").equilibrium_moisture(air.relative_humidity, celsius)
    assert percent == approx([72, 65, 55, 46, 35, 26, 26], abs=0.6)


def test_oswin_and_halsey_at_points_that_can_be_worked_by_hand():
    assert Isotherm("oswin", {"a": 0.1, "n": 0.5}).equilibrium_moisture(0.8, 40) == approx(0.2)
    halsey = Isotherm("halsey", {"a": 0.08, "n": 2})
    assert halsey.equilibrium_moisture(math.exp(-2), 40) == approx(0.2)


@pytest.mark.parametrize(
    "isotherm",
    [
        Isotherm.of("potato"),
        Isotherm.of("wet-tomato"),
        Isotherm("oswin", {"a": 0.1, "n": 0.5}),
        Isotherm("halsey", {"a": 0.08, "n": 1.3}),
    ],
    ids=lambda isotherm: isotherm.model,
)
def test_water_activity_undoes_the_isotherm(isotherm):
    activity = np.linspace(0, 0.99, 12)
    assert isotherm.water_activity(isotherm.equilibrium_moisture(activity, 60), 60) == approx(
        activity
    )


def test_constants_are_held_in_the_cold_where_gab_has_a_pole():
    potato = Isotherm.of("potato")
    with pytest.warns(RangeWarning, match="30 to 60"):
        assert potato.equilibrium_moisture(0.99, 5) == potato.equilibrium_moisture(0.99, 30)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: to_dry_basis(80), "for 80 % give 0.8"),
        (lambda: to_dry_basis(1), "all water"),
        (lambda: to_wet_basis(-1), "dry_basis is -1"),
        (lambda: moisture_from_mass(1, 2), "below the dry mass"),
        (lambda: Isotherm.of("kiwi"), "tomato, onion"),
        (lambda: Isotherm("bet", {}), "gab, henderson"),
        (lambda: Isotherm("oswin", {"a": 1}), "takes a, n"),
        (lambda: Isotherm("oswin", {"a": 1, "n": 0}), "n is 0"),
        (lambda: Isotherm("oswin", {"a": [1, 2], "n": 1}), "one number"),
        (lambda: Isotherm("oswin", {"a": 1, "n": 1}, (60, 30)), "swap"),
        (lambda: Isotherm("oswin", {"a": 1, "n": 1}, 60), "two temperatures"),
        (lambda: Isotherm("oswin", {"a": 1, "n": 1}).equilibrium_moisture(1, 40), "no finite"),
        (lambda: Isotherm.of("apple").equilibrium_moisture(50, 40), "give 0.5"),
    ],
)
def test_impossible_input_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
