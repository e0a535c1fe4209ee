"""How equations read on the page."""

import re

import pytest
import sympy as sp

from dryingbook.equations import PAPERS, air, convection, cubic, evaporation, periods, velocity
from dryingbook.equations.symbols import A, T, X, X_e, t
from dryingbook.symbolic import latex, lines


def bare(text):
    return re.sub(r"\\left|\\right|\\,|\\mathrm|\s", "", text)


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        (convection.surface_heat_flow, r"\dot{Q}=hA(T-T_s)"),
        (evaporation.heat_received, r"{d}Q=hA(T-T_s){d}t"),
        (air.enthalpy, r"H=c_aT+Y(L_0+c_vT)"),
        (periods.batch_rate, r"N=-\frac{m_s}{A}\frac{{d}X}{{d}t}"),
        (periods.linear_rate, r"N=N_z+kX"),
        (periods.falling_time, r"t=\frac{m_s}{K_uA}\ln{(\frac{X_0-X_e}{X_f-X_e})}"),
        (velocity.pressure_drop, r"\Deltap=\frac{\zeta\rhov^{2}}{2}"),
        (velocity.sherwood_correlation, r"{Sh}=0.347{Re}^{0.65}{Sc}^{0.33}{Gu}^{0.135}"),
        (convection.parallel_flow, r"h=0.0204(\frac{\rhov}{[{kg/(m^2h)}]})^{0.8}[{W/(m^2K)}]"),
    ],
    ids=repr,
)
def test_an_equation_reads_as_an_engineer_writes_it(equation, expected):
    assert bare(latex(equation.relation)) == expected


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (-sp.Rational(3, 4) * X / t, r"-\frac{3X}{4t}"),
        (1 / (A * (X - X_e) ** 2), r"\frac{1}{A(X-X_e)^{2}}"),
        (sp.Add(X, X, evaluate=False), "X+X"),
        (2 * 3**X, r"2\cdot3^{X}"),
        (sp.sqrt(A / t), r"\sqrt{\frac{A}{t}}"),
        (-(T ** (-1 / X)), r"-\frac{1}{T^{1/X}}"),
        (T ** ((X + 1) / (2 * t)), r"T^{(1+X)/(2t)}"),
        (1.5e-7 * X / 7, r"2.14286\times10^{-8}X"),
    ],
    ids=str,
)
def test_signs_powers_and_numbers_keep_their_meaning(expression, expected):
    assert bare(latex(expression)) == expected


def test_a_solved_power_stays_under_one_bracket():
    assert bare(latex(velocity.paper_velocity.relation)).startswith(r"v=(\frac{0.347{Re}^{0.65}")


@pytest.mark.parametrize("equation", [air.water_saturation, cubic.cubic_time], ids=repr)
def test_a_long_formula_is_broken_into_rows_with_nothing_lost(equation, monkeypatch):
    broken = latex(equation.relation)
    monkeypatch.setattr(lines, "LIMIT", 1000)
    layout = r"\\(begin|end)\{aligned\}|\\\\|&|\\qquad \{\}|\\bigg[lr]"
    assert r"\\" in broken
    assert bare(re.sub(layout, "", broken)) == bare(latex(equation.relation))


@pytest.mark.parametrize("paper", PAPERS)
def test_each_page_fits_and_shows_what_became_of_the_print(paper):
    for entry in PAPERS[paper].entries:
        page = entry.equation._repr_markdown_()
        assert f"`{entry.label}`" in page
        assert all(step.why in page for step in entry.equation.steps)
        assert (f"Reconstructed: `{entry.label}`" in page) == (entry.status == "reconstructed")
        assert (f"Misprint in `{entry.label}`" in page) == (entry.status == "corrected")
        assert entry.status != "corrected" or " instead of " in page
        for formula in re.findall(r"\$\$\n(.*)\n\$\$", page):
            for row in re.sub(r"\\(begin|end)\{aligned\}", "", formula).split(r"\\"):
                assert row.count(r"\left") == row.count(r"\right"), entry.label
                assert lines.width(row) < lines.LIMIT + 3, entry.label


def test_a_legend_gives_meaning_unit_and_keyword():
    assert "| $A$ | area of the drying surface | m² | `area` |" in convection.newton_law.legend.text
