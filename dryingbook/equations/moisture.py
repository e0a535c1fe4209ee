"""The moisture of a product: its two bases, and its equilibrium with the air."""

import sympy as sp

from dryingbook.equations.air import kelvin
from dryingbook.equations.symbols import T_K, X_0, R, X, X_e, X_f, a_w, m, m_s, m_w, w
from dryingbook.symbolic import (
    ANY,
    Rewrite,
    Solve,
    Substitute,
    correlation,
    definition,
    derived,
    law,
    symbol,
    unit,
)

dry_basis = definition("Moisture on a dry basis", X, (m - m_s) / m_s)
wet_basis = definition("Moisture on a wet basis", w, (m - m_s) / m)
moist_mass = derived("Mass of the moist product", dry_basis, Solve("Solve for the mass.", m))
wet_from_dry = derived(
    "Wet basis from dry basis",
    wet_basis,
    Substitute("Write the mass as dry matter and its water.", moist_mass),
    Rewrite("The dry mass cancels.", sp.cancel),
)
dry_from_wet = derived(
    "Dry basis from wet basis", wet_from_dry, Solve("Solve for the dry basis.", X)
)
water_removed = law("Water balance of a batch", m_w, m_s * (X_0 - X_f))

X_r = symbol("moisture_ratio", "X_r", "", "share of the removable water that is left", 0.4, ANY)
moisture_ratio = definition("Moisture ratio", X_r, (X - X_e) / (X_0 - X_e))

C = symbol("gab_c", "C", "", "GAB constant of the first layer of water", 9)
K = symbol("gab_k", "K", "", "GAB constant of the further layers", 0.7)
X_m = symbol("monolayer", "X_m", "kg/kg", "moisture of one layer of water molecules", 0.18)
C_0 = symbol("gab_c0", "C_0", "", "factor of the GAB constant C", 2e-5)
K_0 = symbol("gab_k0", "K_0", "", "factor of the GAB constant K", 0.055)
H_C = symbol("gab_c_heat", r"\Delta H_C", "J/mol", "heat in the GAB constant C", 34500, ANY)
H_K = symbol("gab_k_heat", r"\Delta H_K", "J/mol", "heat in the GAB constant K", 6700, ANY)
a = symbol("isotherm_scale", "a_I", "", "scale of a two-constant isotherm", 0.15)
n = symbol("isotherm_exponent", "n_I", "", "exponent of a two-constant isotherm", 1.4)
c = symbol("henderson_constant", "c_H", "1/K", "Henderson's constant, for moisture in %", 4e-5)

gab = correlation(
    "GAB isotherm", X_e, X_m * C * K * a_w / ((1 - K * a_w) * (1 - K * a_w + C * K * a_w))
)
gab_c = correlation("GAB constant C against temperature", C, C_0 * sp.exp(H_C / (R * T_K)))
gab_k = correlation("GAB constant K against temperature", K, K_0 * sp.exp(H_K / (R * T_K)))
gab_with_temperature = derived(
    "GAB isotherm at any temperature",
    gab,
    Substitute("Both constants fall as the product warms.", gab_c, gab_k, kelvin),
)
henderson_activity = correlation(
    "Henderson's isotherm", a_w, 1 - sp.exp(-c * T_K * (X_e / unit("percent", 0.01)) ** n)
)
henderson = derived(
    "Henderson's isotherm, for the moisture",
    henderson_activity,
    Solve("Solve for the equilibrium moisture.", X_e),
    Substitute("Write the temperature in °C.", kelvin),
)
oswin = correlation("Oswin's isotherm", X_e, a * (a_w / (1 - a_w)) ** n)
halsey_activity = correlation("Halsey's isotherm", a_w, sp.exp(-a / X_e**n))
halsey = derived(
    "Halsey's isotherm, for the moisture",
    halsey_activity,
    Solve("Solve for the equilibrium moisture.", X_e),
)
