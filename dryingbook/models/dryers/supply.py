"""The chamber's hot air: the numbers of the boiler and the exchanger, in the equations' symbols."""

from typing import Any

import numpy as np

from dryingbook.equations import boiler
from dryingbook.equations import exchanger as laws
from dryingbook.equations.symbols import HOUR, G, Y, c_w
from dryingbook.models.dryers import tables
from dryingbook.models.dryers.dryer import evaluate
from dryingbook.models.kinetics import Values

# Assumed, in SI. The gas in the firebox follows the fire within seconds, whatever its mass.
STEEL_HEAT_CAPACITY, GAS_HEAT_CAPACITY, GAS_MASS = 490.0, 1100.0, 0.12


def conductance(geometry: tables.Geometry) -> Any:
    """The UA of a finned tube, W/K. Each fin has a collar of its own thickness round the tube."""
    bore, fin = geometry.tube_bore_mm / 1000, geometry.fin_thickness_mm / 1000
    tube = bore + geometry.tube_wall_mm / 500
    values: Values = {
        laws.D_0: bore,
        laws.D_1: tube,
        laws.D_2: tube + 2 * fin,
        laws.D_3: tube + 2 * fin + geometry.fin_height_mm / 500,
        laws.e_f: fin,
        laws.s_f: geometry.fin_pitch_mm / 1000,
        laws.l_t: geometry.tube_length_m,
        laws.h_w: geometry.water_side_W_m2_K,
        laws.h_a: geometry.air_side_W_m2_K,
        laws.k_Cu: laws.k_Cu.typical,
        laws.k_Al: laws.k_Al.typical,
    }
    for law in (
        laws.finned_area,
        laws.fin_number,
        laws.fin_efficiency,
        laws.overall_resistance.solved_for(laws.U),
    ):
        values[law.lhs] = evaluate(law, values)
    return values[laws.U] * values[laws.A_a]


def exchanger_values(exchanger: tables.Exchanger, air_flow: Any, humidity: Any) -> Values:
    """The capacity rates, the transfer units and the effectiveness."""
    whole = conductance(exchanger.geometry) if exchanger.geometry else exchanger.conductance_W_K
    values: Values = {laws.U: whole, laws.A_a: 1.0}
    flows = {G: air_flow, Y: humidity, laws.water_flow: exchanger.water_flow_kg_s}
    rates = [evaluate(law, flows) for law in (laws.air_capacity_rate, laws.water_capacity_rate)]
    values[laws.C_air], values[laws.C_water] = rates
    values[laws.C_min], values[laws.C_max] = np.minimum(*rates), np.maximum(*rates)
    for law in (laws.capacity_ratio, laws.transfer_units, laws.cross_flow):
        values[law.lhs] = evaluate(law, values)
    return values


def boiler_values(table: tables.Boiler) -> Values:
    """The capacities and conductances of the three lumps, the fuel and the thermostat."""
    return {
        boiler.C_g: GAS_MASS * GAS_HEAT_CAPACITY,
        boiler.C_m: table.steel_kg * STEEL_HEAT_CAPACITY,
        boiler.C_w: table.water_L * c_w.typical,
        boiler.U_g: table.heated_area_m2 * table.gas_side_W_m2_K,
        boiler.U_m: table.heated_area_m2 * table.water_side_W_m2_K,
        boiler.U_l: table.shell_loss_W_K,
        boiler.c_g: table.flue_gas_kg_per_kg_fuel * GAS_HEAT_CAPACITY,
        boiler.H_f: table.heating_value_MJ_kg * 1e6,
        boiler.eta_c: table.combustion_efficiency_percent / 100,
        boiler.fuel_max: table.max_fuel_kg_h / HOUR,
        boiler.T_set: table.thermostat_C,
        boiler.band: table.thermostat_band_K,
    }
