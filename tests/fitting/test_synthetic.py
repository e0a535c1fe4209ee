"""Seeded runs whose truth is known."""

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import curve_fit

import dryingbook as db
from dryingbook.equations import thin_layer
from dryingbook.measurements.fitting.catalogue import MIRRORS, NESTED, book_model

TIME = np.linspace(0, 21600, 16)
SHAPES = [
    lambda x: np.exp(-(x**1.5)),
    lambda x: sum(8 / (np.pi * j) ** 2 * np.exp(-(j**2) * x) for j in range(1, 400, 2)),
    lambda x: np.where(x < 0.6, 1 - x, 0.4 * np.exp((0.6 - x) / 0.4)),
    lambda x: 0.2 + 0.8 * np.exp(-x),
    lambda x: np.exp(-x),
    lambda x: 1 - x / 8,
]
# From the formulas as the literature prints them, not from the table that the search uses.
CHAINS = [
    "newton page scaled_page midilli",
    "page modified_midilli midilli",
    "newton weibull demir hii",
    "newton henderson_pabis logarithmic two_term modified_henderson_pabis",
    "newton two_term_exponential verma two_term hii",
    "newton diffusion_approach two_term",
    "newton silva jena_das",
    "logarithmic jena_das",
    "logarithmic demir",
    "henderson_pabis logistic",
    "henderson_pabis scaled_page demir",
    "constant_rate wang_singh parabolic",
    "constant_rate peleg",
    "constant_rate modified_midilli",
    *(f"newton {name}" for name in ("aghbashlo", "thompson", "two_period", "cubic_rate")),
]


def noisy(ratio, seed, time=TIME, noise=0.01, unit="s"):
    scatter = np.random.default_rng(seed).normal(0, noise, len(time))
    return db.Run(f"run {seed}", time, ratio + scatter, unit)


@pytest.mark.parametrize(
    ("model", "truth", "curve"),
    [
        ("page", {"k": 2e-5, "n": 1.2}, lambda t: np.exp(-2e-5 * t**1.2)),
        (
            "logarithmic",
            {"a": 0.95, "k": 2e-4, "c": 0.05},
            lambda t: 0.95 * np.exp(-2e-4 * t) + 0.05,
        ),
    ],
)
def test_intervals_cover_the_truth_95_times_in_100(model, truth, curve):
    runs = [noisy(curve(TIME), seed) for seed in range(400)]
    covered = []
    for ranking in db.fit(runs, models=model, target_ratio=curve(9000), progress=False):
        fit = ranking.best
        spans = [(fit.parameters[name].interval, true) for name, true in truth.items()]
        spans += [(ranking.times[model].interval, 9000), (fit.band(4000), curve(4000))]
        patterned = any(flag.code == "pattern" for flag in fit.flags)
        covered.append([*(low <= true <= high for (low, high), true in spans), patterned])
    *shares, false_alarms = np.mean(covered, axis=0)
    assert shares == pytest.approx([0.95] * len(shares), abs=0.033)  # 3 binomial errors
    assert false_alarms <= 0.05


@pytest.mark.parametrize("seed", range(18))
def test_no_model_is_worse_than_one_nested_in_it(seed):
    chance = np.random.default_rng(seed)
    share = np.linspace(0, 1, chance.integers(8, 40) if seed % 9 else 2500) ** chance.uniform(1, 2)
    ratio = SHAPES[seed % len(SHAPES)](share * chance.uniform(1, 6))
    ranking = db.fit(noisy(ratio, seed, 500 * share, chance.choice([0.002, 0.03])))[0]
    for chain in CHAINS:
        sums = np.array([ranking[name].sse for name in chain.split()])
        assert (sums[1:] <= sums[:-1] * (1 + 1e-8)).all(), chain
    assert sum(fit.weight or 0 for fit in ranking) == pytest.approx(1)


@pytest.mark.parametrize("name", NESTED)
def test_nested_and_mirrored_parameters_give_the_same_curve(name):
    model, time = book_model(name), np.linspace(0, 2, 9)
    for simpler, embed in model.nested.items():
        values = np.array([each.typical for each in simpler.symbols])
        curve = model.curve.evaluate(time, np.array(embed(*values), dtype=float))[0]
        assert curve == pytest.approx(simpler.curve.evaluate(time, values)[0], abs=1e-9)
    for _, change in MIRRORS.get(name, []):
        assert sp.simplify(model.formula.rhs.xreplace(change) - model.formula.rhs) == 0


def test_the_unit_of_time_changes_only_the_units():
    apple = db.sample("apple")[0]
    units = {"min": 1, "s": 60, "h": 1 / 60, "d": 1 / 1440}
    runs = [db.Run(unit, apple.time * x, apple.moisture_ratio, unit) for unit, x in units.items()]
    minutes, *others = db.fit(runs)
    for ranking in others:
        factor = units[ranking.run.time_unit]
        for fit, same in zip(ranking, minutes, strict=True):
            assert (fit.name, fit.sse) == (same.name, pytest.approx(same.sse, rel=1e-9))
            assert [flag.brief for flag in fit.flags] == [flag.brief for flag in same.flags]
            interval = np.array(minutes.times[fit.name].interval) * factor
            assert ranking.times[fit.name].interval == pytest.approx(interval, rel=1e-6)
            if fit.name != "cubic_rate":  # the printed constants, in the printed formula
                values = {
                    x: fit.parameters[key].value
                    for x, key in zip(fit.model.symbols, fit.parameters, strict=True)
                }
                by_hand = fit.model.formula.rhs.xreplace(values | {thin_layer.t: 70 * factor})
                assert float(by_hand) == pytest.approx(same.predict(70), abs=1e-7)
    assert others[1]["page"].parameters["k"].unit == "1/h^n"
    assert others[1]["wang_singh"].parameters["b"].unit == "1/h^2"
    assert others[1]["weibull"].parameters["alpha"].unit == "h"


def test_one_curve_under_three_names_counts_once():
    run = noisy(np.exp(-((TIME / 7000) ** 1.06)), 3)
    alone = db.fit(run, models=["newton", "page"])[0]
    mine = db.ThinLayerModel("mine", lambda t, q, n: q ** (t**n))
    named = db.fit(run, models=["newton", "page", "weibull", "modified_page", mine])[0]
    assert 0.02 < alone["newton"].weight < 0.98
    assert named["newton"].weight == pytest.approx(alone["newton"].weight)
    for name in ("weibull", "modified_page", "mine"):
        assert (named[name].same_as, named[name].weight, named[name].rank) == ("page", 0, None)


def test_exact_data_choose_the_simplest_exact_model():
    ranking = db.fit(db.Run("exact", TIME, np.exp(-2e-4 * TIME), "s"))[0]
    assert ranking.best.name == "newton"
    assert ranking.best.parameters["k"].value == pytest.approx(2e-4, rel=1e-9)
    assert ranking["two_term"].same_as == "newton"
    assert "undetermined" in codes(ranking["two_term"])


def codes(fit):
    return {flag.code for flag in fit.flags}


def test_flags():
    ranking = db.fit(noisy(np.exp(-((TIME / 7000) ** 1.4)), 1, noise=0.003))[0]
    assert codes(ranking["page"]) == set()
    assert codes(ranking["newton"]) == {"pattern"}
    assert "rises" in codes(ranking["wang_singh"])
    assert "negative" in codes(ranking["logarithmic"])
    assert "undetermined" in codes(ranking["modified_henderson_pabis"])
    assert ranking.best_sound is ranking["page"]
    assert "breaks_off" in codes(db.fit(db.sample("apple"), models="thompson")[0].best)


def test_a_logger_run_is_fitted_on_every_reading():
    time = np.linspace(0, 21600, 20_000)
    run = noisy(np.exp(-((time / 7000) ** 1.2)), 0, time)
    steps = []
    ranking = db.fit(run, models=["page", "parabolic"], progress=lambda *x: steps.append(x))[0]
    assert steps == [(1, 2), (2, 2)]
    k, n = (ranking["page"].parameters[name].value for name in "kn")
    peer, _ = curve_fit(lambda t, k, n: np.exp(-k * t**n), time, run.moisture_ratio, [2e-5, 1.2])
    assert [k, n] == pytest.approx(peer, rel=1e-5)


@pytest.mark.parametrize("points", [2, 3, 4, 5, 6])
def test_few_points(points):
    time = np.arange(points, dtype=float)
    ranking = db.fit(noisy(np.exp(-0.4 * time), points, time, unit="h"))[0]
    for fit in ranking:
        assert len(fit.parameters) < points
        assert (fit.aicc is None) == (len(fit.parameters) + 3 > points) == (fit.weight is None)
    assert len(ranking) + len(ranking.skipped) == len(NESTED)
    assert "AICc needs 3 more readings" in repr(ranking)
    assert ("No model is ranked" in repr(ranking)) == (points < 4)
