"""Moist air as an ideal mixture. Enthalpy is zero for dry air and liquid water at 0 °C."""

import sympy as sp

from dryingbook.equations.symbols import (
    L_0,
    T_0,
    T_K,
    H,
    L_f,
    L_v,
    P,
    R_a,
    T,
    T_wb,
    Y,
    Y_s,
    c_a,
    c_i,
    c_v,
    c_w,
    epsilon,
    p_s,
    p_v,
    phi,
    rho,
)
from dryingbook.symbolic import (
    ANY,
    FRACTION,
    Let,
    Rewrite,
    Solve,
    Substitute,
    constant,
    correlation,
    definition,
    derived,
    law,
    symbol,
)

T_crit = constant("critical_point", r"T_\mathrm{cr}", "K", "critical point of water", 647.096)
p_crit = constant("critical_pressure", r"p_\mathrm{cr}", "Pa", "critical pressure", 22.064e6)
T_triple = constant("triple_point", r"T_\mathrm{tr}", "K", "triple point of water", 273.16)
p_triple = constant("triple_pressure", r"p_\mathrm{tr}", "Pa", "triple-point pressure", 611.657)
theta = symbol(
    "below_critical", r"\vartheta", "", "distance below the critical point", 0.5, FRACTION
)
H_v = symbol("vapour_enthalpy", "H_v", "J/kg", "enthalpy of vapour", 2.6e6)
H_w = symbol("water_enthalpy", "H_w", "J/kg", "enthalpy of liquid water or ice", 1.4e5, ANY)
H_s = symbol("saturated_enthalpy", "H_s", "J/kg", "enthalpy of the saturated air", 1.1e5, ANY)

kelvin = definition("Absolute temperature", T_K, T + T_0)
critical_distance = definition("Distance below the critical point", theta, 1 - T_K / T_crit)

_WATER = {
    2: -7.85951783,
    3: 1.84408259,
    6: -11.7866497,
    7: 22.6807411,
    8: -15.9618719,
    15: 1.80122502,
}
_ICE = {0.333333333e-2: -21.2144006, 1.20666667: 27.3203819, 1.70333333: -6.10598130}

saturation_over_water = correlation(
    "Saturation pressure over water",
    p_s,
    p_crit * sp.exp(T_crit / T_K * sum(a * theta ** sp.Rational(n, 2) for n, a in _WATER.items())),
    valid={T_K: (273.15, 647.096)},
    source="IAPWS, supplementary release on saturation properties (Wagner and Pruss)",
)
saturation_over_ice = correlation(
    "Saturation pressure over ice",
    p_s,
    p_triple * sp.exp(T_triple / T_K * sum(a * (T_K / T_triple) ** b for b, a in _ICE.items())),
    valid={T_K: (50, 273.16)},
    source="IAPWS, release on the melting and sublimation curves, 2011",
)
water_saturation = derived(
    "Saturation pressure over water, from °C",
    saturation_over_water,
    Substitute("Write the temperature in °C.", critical_distance, kelvin),
    valid={T: (0, 373.9)},
)
ice_saturation = derived(
    "Saturation pressure over ice, from °C",
    saturation_over_ice,
    Substitute("Write the temperature in °C.", kelvin),
    valid={T: (-100, 0.01)},
)

humidity_ratio = law("Humidity ratio of an ideal mixture", Y, epsilon * p_v / (P - p_v))
vapour_pressure = derived(
    "Vapour pressure from the humidity ratio",
    humidity_ratio,
    Solve("Solve for the vapour pressure.", p_v),
    Rewrite("Tidy the signs.", sp.factor),
)
relative_humidity = definition("Relative humidity", phi, p_v / p_s)
saturation_humidity = derived(
    "Humidity ratio of saturated air",
    humidity_ratio,
    Let("In saturated air the vapour is at the saturation pressure.", {Y: Y_s, p_v: p_s}),
)
density = law("Density of moist air", rho, P * (1 + Y) / (R_a * T_K * (1 + Y / epsilon)))

vapour_enthalpy = law("Enthalpy of vapour", H_v, L_0 + c_v * T)
water_enthalpy = law("Enthalpy of liquid water", H_w, c_w * T)
ice_enthalpy = law("Enthalpy of ice", H_w, c_i * T - L_f)
mixture_enthalpy = law("Enthalpy of dry air and its vapour", H, c_a * T + Y * H_v)
enthalpy = derived(
    "Enthalpy of moist air",
    mixture_enthalpy,
    Substitute("Evaporate the water at 0 °C, then warm the vapour.", vapour_enthalpy),
)
phase_change = definition("Heat of a change of phase", L_v, H_v - H_w)
latent_heat = derived(
    "Latent heat of evaporation",
    phase_change,
    Substitute("Take vapour and liquid at one temperature.", vapour_enthalpy, water_enthalpy),
    valid={T: (0, 100)},
)

adiabatic_saturation = law("Energy balance of adiabatic saturation", H + (Y_s - Y) * H_w, H_s)
saturated_enthalpy = derived(
    "Enthalpy of air saturated at the wet bulb",
    enthalpy,
    Let("The air leaves saturated, at the wet bulb.", {H: H_s, T: T_wb, Y: Y_s}),
)
wet_bulb_balance, ice_bulb_balance = (
    derived(
        f"Humidity ratio from the {name} bulb",
        adiabatic_saturation,
        Substitute(
            "Put in the enthalpies of the air before and after, and of the water it takes up.",
            enthalpy,
            saturated_enthalpy,
            derived(f"{phase.title} at the bulb", phase, Let("It is at the bulb.", {T: T_wb})),
        ),
        Solve("Solve for the humidity ratio.", Y),
        Rewrite("Gather the terms.", lambda ratio: sp.collect(ratio, [Y_s, c_a])),
    )
    for name, phase in (("wet", water_enthalpy), ("ice", ice_enthalpy))
)
