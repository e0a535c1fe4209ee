"""Heat from the air to a surface: Newton's law, and where its coefficient comes from."""

import sympy as sp

from dryingbook.equations.symbols import (
    A,
    Delta_T,
    L_v,
    Q_dot,
    T,
    T_s,
    h,
    hourly_flux,
    l,
    rho,
    t,
    v,
)
from dryingbook.symbolic import (
    ANY,
    FormGroups,
    Solve,
    Substitute,
    correlation,
    definition,
    derived,
    law,
    symbol,
    unit,
)

q = symbol("heat_flux", "q", "W/m²", "heat flow into each m²", 750, ANY)
c_p = symbol("heat_capacity", "c_p", "J/(kg K)", "heat capacity of the air", 1020)
mu = symbol("viscosity", r"\mu", "Pa s", "dynamic viscosity of the air", 2e-5)
k_a = symbol("conductivity", "k_a", "W/(m K)", "thermal conductivity of the air", 0.028)
g = symbol("gravity", "g", "m/s²", "acceleration of gravity", 9.81)
beta_T = symbol("expansion", r"\beta_T", "1/K", "thermal expansion of the air", 3e-3)
Delta_rho = symbol("density_difference", r"\Delta\rho", "kg/m³", "density difference", 0.05)
Nu = symbol("nusselt", r"\mathrm{Nu}", "", "Nusselt number", 100)

newton_law = law("Newton's law of convection", Q_dot, h * A * Delta_T)
driving_difference = definition("The difference that drives the heat", Delta_T, T - T_s)
surface_heat_flow = derived(
    "Heat flow from the air to a surface",
    newton_law,
    Substitute("The air is warmer than the surface.", driving_difference),
)
heat_flux_definition = definition("Heat flux", q, Q_dot / A)
heat_flux = derived(
    "Heat flux from the air to a surface",
    heat_flux_definition,
    Substitute("Put in the heat flow. The area cancels.", surface_heat_flow),
)

dependence = law(
    "What the heat transfer coefficient depends on",
    h,
    sp.Function("F")(l, rho, mu, k_a, v, c_p, g, t, Delta_T, beta_T, Delta_rho, L_v),
)
similarity = derived(
    "Similarity of convection",
    dependence,
    FormGroups(
        "Nature knows no units, so only unit-free products of these can matter. "
        "They are the null space of the matrix of dimensions.",
        l,
        rho,
        mu,
        k_a,
    ),
)
nusselt_number = definition("Nusselt number", Nu, h * l / k_a)
coefficient_from_nusselt = derived(
    "Heat transfer coefficient from the Nusselt number",
    nusselt_number,
    Solve("Solve for the coefficient.", h),
)

parallel_flow = correlation(
    "Heat transfer to air flowing along a drying surface",
    h,
    0.0204 * unit("W/(m² K)") * (rho * v / hourly_flux) ** 0.8,
    valid={v: (0.61, 7.6)},
    source="Geankoplis, Transport Processes, section 9.6 (second-hand)",
)
