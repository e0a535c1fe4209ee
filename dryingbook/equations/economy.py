"""What drying costs, in energy and in money."""

import sympy as sp

from dryingbook.equations import air, recirculation
from dryingbook.equations.chamber import T_amb, m_dot
from dryingbook.equations.recirculation import H_amb, H_out, Q_e, T_out, Y_amb, m_x, x
from dryingbook.equations.symbols import H, T, Y, Y_out, c_w, m, m_w, t
from dryingbook.equations.velocity import E, Q_l
from dryingbook.symbolic import Let, Rewrite, Solve, Substitute, derived, law, symbol

cost = symbol("cost", r"\mathcal{C}", "1/kg", "cost of each kg of dried fruit", 8)
p_m = symbol("fruit_price", "p_m", "1/kg", "price of each kg of fresh fruit", 0.5)
p_E = symbol("energy_price", "p_E", "1/J", "price of each joule", 6e-8)
p_t = symbol("dryer_price", "p_t", "1/s", "price of each second of the dryer's time", 8e-4)

whole_balance = law("Energy balance of a whole dryer", E * m_dot + m_dot * c_w * T_amb, Q_e + Q_l)
_exhaust = derived(
    "Exhaust that carries off the water evaporated",
    recirculation.water_vented,
    Let("All of it leaves by the exhaust.", {m_x: m_dot}),
    Solve("Solve for the exhaust ratio.", x),
)
_outlet, _outdoors = (
    derived(
        f"Enthalpy of the {name} air",
        air.enthalpy,
        Let("Take that air.", dict(zip((H, T, Y), own, strict=True))),
    )
    for name, own in (("outlet", (H_out, T_out, Y_out)), ("outdoor", (H_amb, T_amb, Y_amb)))
)


def _three_terms(energy: sp.Expr) -> sp.Expr:
    walls = sp.cancel(energy.diff(Q_l)) * Q_l
    quotient, remainder = sp.div(*sp.fraction(sp.cancel(energy - walls)), Y_out)
    return quotient + sp.factor(remainder / sp.denom(sp.cancel(energy - walls))) + walls


energy_for_water = derived(
    "Energy for each kg of water, in any hot-air dryer",
    whole_balance,
    Substitute(
        "The exhaust carries off both the heat and the water.", recirculation.heat_vented, _exhaust
    ),
    Substitute("Put in the two enthalpies.", _outlet, _outdoors),
    Solve("Solve for the energy.", E),
    Rewrite("Part it into evaporation, exhaust and walls.", _three_terms),
)
cost_of_drying = law("Cost of dried fruit", cost, (p_m * m + p_E * E * m_w + p_t * t) / (m - m_w))
