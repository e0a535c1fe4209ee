"""`fit` in Python: own models, targets, results and refusals."""

import json
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import dryingbook as db
from dryingbook.equations import thin_layer
from dryingbook.measurements.fitting.catalogue import choose_models

APPLE = db.sample("apple")[0]
t, k, a = sp.symbols("t k a")


@pytest.mark.parametrize("name", ["midilli", "two_term", "logistic", "peleg", "aghbashlo", "hii"])
def test_a_formula_of_ones_own_does_as_well_as_the_books(name):
    mine = db.ThinLayerModel("mine", getattr(thin_layer, name).rhs)
    ranking = db.fit(APPLE, models=[name, mine])[0]
    assert ranking["mine"].sse <= ranking[name].sse * (1 + 1e-7)


def test_own_model_gets_its_units_and_may_use_any_names():
    mine = db.ThinLayerModel("mine", lambda time, exp, p0: 1 / (1 + (time / exp) ** p0))
    run = db.Run("exact", np.arange(9), 1 / (1 + (np.arange(9) / 2.5) ** 1.7), "h")
    frame = db.fit(run, models=mine)[0].best.to_frame()
    assert frame.value.tolist() == pytest.approx([2.5, 1.7])
    assert frame.unit.tolist() == ["h", ""]


def test_a_formula_that_depends_on_the_unit_is_fitted_in_the_files_and_flagged():
    mine = db.ThinLayerModel("mine", a * sp.exp(-k * t) + (1 - a) * sp.exp(-t))
    time = np.linspace(0, 12, 14)
    run = db.Run("exact", time, 0.7 * np.exp(-0.2 * time) + 0.3 * np.exp(-time), "h")
    best = db.fit(run, models=mine)[0].best
    assert best.to_frame().value.tolist() == pytest.approx([0.7, 0.2])
    assert [flag.code for flag in best.flags] == ["unit_dependent"]


def test_parameters_that_only_appear_as_a_product_have_no_error_but_the_time_has():
    ranking = db.fit(APPLE, models=["newton", db.ThinLayerModel("mine", sp.exp(-a * k * t))])[0]
    assert all(each.to_dict()["stderr"] is None for each in ranking["mine"].parameters.values())
    expected = ranking.times["newton"].stderr * (19 / 18) ** 0.5  # one degree of freedom fewer
    assert ranking.times["mine"].stderr == pytest.approx(expected, rel=1e-5)


def test_a_formula_with_no_value_is_left_out():
    ranking = db.fit(APPLE, models=["page", db.ThinLayerModel("mine", a + k * sp.log(t))])[0]
    assert "no finite value" in ranking.skipped["mine"]


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("exp(-k*t)", "Text is not read"),
        (lambda t, k: "exp(-k*t)", "Text is not read"),
        (lambda t, k: np.exp(-k * t), "sympy.exp"),
        (lambda t, k: 1 if t < k else 0, "Piecewise"),
        (lambda t, k, spare: sp.exp(-k * t), "Check spare"),
        (sp.exp(-k * a), "named t"),
        (sp.exp(-t), "1 to 10 parameters"),
        (sp.zeta(k * t + 2), "cannot be differentiated"),
    ],
)
def test_a_bad_formula_is_refused(formula, words):
    with pytest.raises(db.InputError, match=words):
        db.ThinLayerModel("mine", formula)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"models": "paje"}, "Did you mean page"),
        ({"models": []}, "at least one"),
        ({"models": [sp.exp(-k * t)]}, "ThinLayerModel"),
        ({"models": ["all", db.ThinLayerModel("page", sp.exp(-k * t))]}, "Two models"),
        ({"target": 20}, "starts at 4.714"),
        ({"target": "20%"}, "add the basis"),
        ({"target": 0.2, "target_ratio": 0.1}, "either"),
        ({"target_ratio": 10}, "between 0 and 1"),
        ({"shape": "cube"}, "no shape"),
        ({"dry_mass": 3}, "already read"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(db.InputError, match=words):
        db.fit(APPLE, **{"models": "page"} | options)


def test_time_to_a_target_is_newtons_logarithm():
    newton = db.fit(APPLE, models="newton")[0].best
    rate = newton.parameters["k"]
    for target in (0.25, "20%wb", "25%db"):
        time = newton.time_to(target)
        assert time.value == pytest.approx(np.log(4.714285714 / 0.25) / rate.value)
        assert time.stderr / time.value == pytest.approx(rate.stderr / rate.value)


def test_a_target_beyond_the_readings_or_out_of_reach():
    paddy = db.sample("paddy")["Nadu 65 °C"]
    ranking = db.fit(paddy, models=["page", "logarithmic"], target_ratio=0.1)[0]
    assert list(ranking.times) == ["page"]
    assert "extrapolation" in repr(ranking)
    with pytest.raises(db.NeverReachedError):
        ranking["logarithmic"].time_to(ratio=0.1)
    with pytest.raises(db.InputError, match="--initial-moisture"):
        ranking["page"].time_to(0.1)


def test_a_blank_spoils_no_other_run():
    blank = db.Run("blank", [0, 1, 2], [1, 1, 1], "h")
    results = db.fit(blank, APPLE, models="page")
    assert [each.run.name for each in results] == ["apple"]
    assert "'blank' does not dry" in repr(results)
    with pytest.raises(db.InputError, match="does not dry"):
        db.fit(blank)


@pytest.mark.parametrize(("thickness", "rate"), [(None, "modified_page_k"), (0.004, "diffusivity")])
def test_each_product_gets_its_own_activation_energy(thickness, rate):
    def run(product, energy, celsius):
        pace = np.exp(energy / 8.314462618 * (1 / 323.15 - 1 / (celsius + 273.15)))
        time = np.linspace(0, 3, 10)
        conditions = {"temperature": celsius, "thickness": thickness}
        return db.Run(f"{product} {celsius}", time / pace, np.exp(-(time**0.8)), "h", **conditions)

    energies = {"fig": 25e3, "pear": 40e3}
    runs = [run(*each, celsius) for each in energies.items() for celsius in (40, 50, 60)]
    found = db.fit(runs, models="page").activations
    assert [each.rate for each in found] == [rate, rate]
    values = [each.fit.activation_energy.value for each in found]
    assert values == pytest.approx(list(energies.values()), rel=1e-4)


def test_results_convert_and_save(tmp_path):
    results = db.fit(db.sample("paddy"), models=["newton", "page"])
    page = results["Nadu 45 °C"]["page"]
    assert results.to_frame().loc[("Nadu 45 °C", "page"), "rmse"] == page.rmse
    rows = results.parameters().set_index(["run", "model", "parameter"]).sort_index()
    assert rows.loc[("Nadu 45 °C", "page", "n"), "stderr"] == page.parameters["n"].stderr
    assert "identical" in results._repr_html_()
    path = tmp_path / "fits.json"
    results.save(path)
    assert len(json.loads(path.read_text())["runs"]) == 6
    with pytest.raises(db.InputError, match="already exists"):
        results.save(path)
    with pytest.raises(db.InputError, match="must end in"):
        results.save(tmp_path / "fits.docx")
    with pytest.raises(db.InputError, match="choose the run first"):
        results["page"]
    assert results.plot(1, "page").flat[0].legend.keys() >= {"Page", "Readings"}


def test_the_manual_lists_each_formula_as_it_is_fitted():
    manual = (Path(__file__).parents[2] / "docs" / "fitting.md").read_text("utf-8")
    for model in choose_models(None):
        assert f"| `{model.name}` | `{model.text}` |" in manual
