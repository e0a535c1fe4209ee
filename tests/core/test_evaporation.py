"""Worked numbers of the constant-rate period, and the choice of the air velocity."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.optimize import minimize_scalar

from dryingbook import InputError, RangeWarning, moist_air
from dryingbook.equations import PAPERS, air, convection, evaporation, periods, velocity

HOUR, MMHG = 3600, 133.322387415
FAN = {"density": 1.05, "loss_coefficient": 30, "duct_area": 0.3, "fan_efficiency": 0.6}
BATCH = {"area": 4, "flux_at_unit_speed": 2e-4, "latent_heat": 2.4e6}


def parallel_flow_rate(state, speed):
    h = convection.parallel_flow(density=state.density, velocity=speed)
    flux = evaporation.constant_rate(
        heat_transfer_coefficient=h,
        temperature=state.dry_bulb,
        wet_bulb=state.wet_bulb,
        latent_heat=air.latent_heat(temperature=state.wet_bulb),
    )
    return h, flux * HOUR


def test_geankoplis_9_6_3():
    state = moist_air(65.6, humidity_ratio=0.010)
    assert state.wet_bulb == approx(28.9, abs=0.2)  # read from a chart
    assert parallel_flow_rate(state, 6.1) == approx((62.4, 3.39), rel=0.005)


def test_the_kinetics_papers_coefficient_in_its_right_unit():
    state = moist_air(60, relative_humidity=0.15)
    flux = HOUR * evaporation.air_flow_rate(
        density=state.density,
        velocity=1,
        saturation_pressure=air.water_saturation(temperature=state.wet_bulb),
        vapour_pressure=state.vapour_pressure,
    )
    assert flux == approx(1.05, abs=0.01)
    assert flux * 479_961 / HOUR == approx(139, abs=1)
    assert flux / parallel_flow_rate(state, 1)[1] == approx(1.7, abs=0.05)


def test_what_the_misprinted_first_period_costs():
    (entry,) = [each for each in PAPERS["kinetics"].entries if each.label == "kinetics-20"]
    # 1/0.54 h times ln(1.5/2.4) as printed, and times 1.5/2.4 as derived.
    assert "-0.8704 h instead of 1.157 h" in entry.cost()


def test_the_cubic_papers_falling_time_is_the_kinetics_papers():
    batch = {"dry_mass": 3, "area": 2, "critical_moisture": 2.1}
    batch |= {"final_moisture": 0.3, "equilibrium_moisture": 0.1}
    cubic_7 = periods.falling_time_from_rate(**batch, initial_moisture=2.1, constant_flux=4e-4)
    kinetics_18 = periods.falling_rate_time(**batch, falling_rate_coefficient=2e-4)
    assert [cubic_7, kinetics_18] == approx([7500 * np.log(10)] * 2)


def test_the_papers_cubic_for_the_saturation_pressure():
    def ratio(celsius):
        true = PropsSI("P", "T", celsius + 273.15, "Q", 0, "Water")
        return velocity.cubic_saturation(surface_temperature=celsius) / true

    assert round(100 * np.abs(ratio(np.arange(30.0, 101)) - 1).max(), 1) == 5.0
    with pytest.warns(RangeWarning):
        assert ratio(20.0) == approx(1.24, abs=0.005)
    with pytest.raises(InputError, match="no physical"):
        ratio(2.2)


@pytest.fixture
def pressures():
    """The velocity paper's case: air with 0.010 kg/kg, a surface at 35 °C, and 745 mmHg."""
    return {
        "dalton_constant": 0.04075,
        "pressure": 745 * MMHG,
        "saturation_pressure": velocity.cubic_saturation(surface_temperature=35),
        "vapour_pressure": velocity.site_vapour_pressure(humidity_ratio=0.010),
    }


@pytest.fixture
def transfer(pressures):
    surface = velocity.site_surface_humidity(saturation_pressure=pressures["saturation_pressure"])
    return {
        "saturation_humidity": surface,
        "humidity_ratio": 0.010,
        "length": 0.1,
        "dry_air_density": 0.91,
        "vapour_diffusivity": 2.8e-5,
        "schmidt": 0.71,
        "gukhman": 0.17,
    }


def test_the_papers_inversion(pressures, transfer):
    sherwood = velocity.sherwood_correlation(reynolds=6000, schmidt=0.71, gukhman=0.17)
    assert sherwood == approx(69.687, abs=5e-4)
    assert HOUR * velocity.similarity_rate(**transfer, reynolds=6000) == approx(1.7136, abs=5e-5)
    case = pressures | transfer | {"reynolds": 6000}
    assert velocity.velocity_group(**case) == approx(1.38165, abs=5e-6)
    speed = velocity.paper_velocity(**case)
    assert speed == approx(1.4980, abs=5e-5)
    implied = velocity.reynolds_number(velocity=speed, length=0.1, kinematic_viscosity=2e-5)
    assert implied == approx(7490, abs=0.5)


def test_the_consistent_inversion_and_its_ill_conditioning(pressures, transfer):
    case = pressures | transfer | {"kinematic_viscosity": 2e-5}
    speed = velocity.consistent_velocity(**case)
    assert speed == approx(3.916, abs=5e-4)
    by_similarity = velocity.similarity_rate(**transfer, reynolds=speed * 0.1 / 2e-5)
    assert velocity.dalton_rate(**pressures, velocity=speed) == approx(by_similarity)
    moved = velocity.consistent_velocity(**case | {"dalton_constant": 1.1 * 0.04075})
    assert speed / moved == approx(1.89, abs=0.005)


def test_the_operators_inversion(pressures):
    assert velocity.velocity_for_flux(**pressures, flux=1.7136 / HOUR) == approx(1.4980, abs=1e-4)
    batch = {"dry_mass": 2, "area": 4, "initial_moisture": 6, "final_moisture": 6 - 2 * 1.7136}
    assert velocity.velocity_for_time(**pressures, **batch, time=HOUR) == approx(1.4980, abs=1e-4)


def test_no_velocity_dries_in_air_wetter_than_the_surface(pressures):
    with pytest.raises(InputError, match="no physical velocity"):
        velocity.velocity_for_flux(**pressures | {"vapour_pressure": 9000}, flux=3e-4)


@pytest.mark.parametrize("loss", [20, 400, 5000])
def test_the_velocity_of_least_energy_is_where_a_search_finds_it(loss):
    def energy(speed):
        return (30 * 1.05 * speed**2 / 2 * speed * 0.3 / 0.6 + loss) / (4 * 2e-4 * speed**0.8)

    best = minimize_scalar(energy, bounds=(0.1, 20), options={"xatol": 1e-9})
    speed = velocity.least_energy_velocity(**FAN, wall_loss=loss)
    assert speed == approx(best.x, rel=1e-6)
    least = velocity.specific_energy(**FAN, **BATCH, wall_loss=loss, velocity=speed)
    assert least == approx(2.4e6 + best.fun)


def test_without_a_standing_loss_the_best_velocity_is_zero():
    assert velocity.least_energy_velocity(**FAN, wall_loss=0) == 0


def test_two_velocities_share_one_energy_so_none_is_returned():
    with pytest.raises(InputError, match=r"more than one physical velocity.*m/s and .*not unique"):
        velocity.specific_energy(**FAN, **BATCH, wall_loss=400, specific_energy=3e6)
