"""How a rate grows with temperature, be it of diffusion, of drying or of a vitamin's decay."""

import sympy as sp

from dryingbook.equations.air import kelvin
from dryingbook.equations.symbols import CELSIUS, T_K, R, T
from dryingbook.symbolic import ANY, Let, Rewrite, Substitute, definition, derived, law, symbol

E_a = symbol("activation_energy", "E_a", "J/mol", "activation energy", 30000, ANY)
T_ref = symbol(
    "reference_temperature", r"T_\mathrm{ref}", "°C", "reference temperature", 50, CELSIUS
)
k_T = symbol("rate_constant", "k_T", "1/s", "rate constant at the temperature", 2e-5)
k_ref = symbol(
    "reference_rate_constant",
    r"k_\mathrm{ref}",
    "1/s",
    "rate constant at the reference temperature",
    1.5e-5,
)
k_inf = symbol("arrhenius_factor", r"k_\infty", "1/s", "rate constant at infinite temperature", 1)
a_T = symbol("temperature_factor", "a_T", "", "rate over that at the reference temperature", 1.4)

arrhenius_law = law("Arrhenius's law", k_T, k_inf * sp.exp(-E_a / (R * T_K)))
arrhenius_celsius = derived(
    "Arrhenius's law, from °C", arrhenius_law, Substitute("Write the temperature in °C.", kelvin)
)
_at_reference = derived(
    "Rate at the reference temperature",
    arrhenius_celsius,
    Let("Take the reference temperature.", {k_T: k_ref, T: T_ref}),
)
rate_ratio = definition("Ratio of two rates", a_T, k_T / k_ref)
temperature_factor = derived(
    "Speed-up with temperature",
    rate_ratio,
    Substitute("Both rates follow Arrhenius's law.", arrhenius_celsius, _at_reference),
    Rewrite(
        "Join the exponentials.",
        lambda ratio: sp.exp(sp.factor_terms(sp.powsimp(ratio).args[0])),
    ),
)
