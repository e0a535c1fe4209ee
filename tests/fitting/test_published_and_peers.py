"""The fits against their publishers, lmfit and SciPy."""

import itertools
import math

import lmfit
import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import dryingbook as db
from dryingbook.equations import thin_layer
from dryingbook.measurements.fitting.catalogue import NESTED
from dryingbook.measurements.fitting.diagnostics import aicc, runs_test


@pytest.fixture(scope="module")
def apple():
    return db.fit(db.sample("apple"))[0]


def values(fit):
    return {name: each.value for name, each in fit.parameters.items()}


def test_apple_as_published(apple):
    assert values(apple["newton"]) == pytest.approx({"k": 0.0158244}, rel=1e-5)
    assert values(apple["page"]) == pytest.approx({"k": 0.0131658, "n": 1.042406}, rel=1e-5)
    assert apple["page"].rmse == pytest.approx(0.017646, abs=5e-7)
    published = {"a": 1.004135, "k": 0.0158902}
    assert values(apple["henderson_pabis"]) == pytest.approx(published, rel=1e-5)


def test_pooled_paddy_as_published():
    page = db.fit(db.sample("paddy", pool=True), models="page")[0]["page"]
    assert page.run.points == 72
    assert 72 * math.log(page.sse / 72) + 2 * math.log(72) == pytest.approx(-410.5376, abs=5e-5)
    assert values(page) == pytest.approx({"k": 0.00265657, "n": 0.714445}, rel=1e-5)


def test_catfish_as_published():
    ranking = db.fit(db.sample("catfish"), models="modified_page")[0]
    found = values(ranking.best)
    assert (round(found["k"], 6), round(found["n"], 3)) == (0.002416, 1.421)
    assert "mass ratio" in " ".join(ranking.notes)


# On the apple, this one's two slowest terms merge, and neither program has a standard error.
@pytest.mark.parametrize("name", sorted(set(NESTED) - {"modified_henderson_pabis"}))
def test_lmfit_finds_the_same_minimum_and_errors(apple, name):
    fit, run = apple[name], apple.run
    if name == "cubic_rate":

        def curve(time, k, r, u, s):
            def rate(_, x):
                return -k * (x - r) * ((x - u) ** 2 + s**2)

            return solve_ivp(rate, (0, time[-1]), [1], "DOP853", time, rtol=1e-12, atol=1e-13).y[0]
    else:
        curve = sp.lambdify([thin_layer.t, *fit.model.symbols], fit.model.formula.rhs)
    start = lmfit.create_params(**{key: 1.001 * x for key, x in values(fit).items()})
    peer = lmfit.minimize(
        lambda trial: curve(run.time, *trial.valuesdict().values()) - run.moisture_ratio, start
    )
    assert fit.sse <= peer.chisqr * (1 + 1e-8)
    assert fit.reduced_chi_squared == pytest.approx(peer.redchi, rel=1e-5)
    for key, ours in fit.parameters.items():
        assert ours.stderr == pytest.approx(peer.params[key].stderr, rel=0.01)
        assert ours.value == pytest.approx(peer.params[key].value, abs=0.02 * ours.stderr)
    errors = np.sqrt(np.diag(peer.covar))
    scale = np.outer(errors, errors)
    assert fit.covariance.to_numpy() / scale == pytest.approx(peer.covar / scale, abs=0.02)
    # lmfit's AIC leaves the variance out of the count, and has no correction.
    count = len(errors) + 1
    correction = 2 + 2 * count * (count + 1) / (run.points - count - 1)
    assert fit.aicc == pytest.approx(peer.aic + correction, abs=1e-3)


def test_r_squared_of_a_parabola_is_its_squared_correlation(apple):
    time, ratio = apple.run.time, apple.run.moisture_ratio
    parabola = np.polyval(np.polyfit(time, ratio, 2), time)
    assert apple["parabolic"].r_squared == pytest.approx(np.corrcoef(parabola, ratio)[0, 1] ** 2)


def test_two_period_model_is_the_rate_curve_integrated(apple):
    k, critical = values(apple["two_period"]).values()
    time = apple.run.time
    exact = solve_ivp(
        lambda _, x: -k * np.minimum(x / critical, 1),
        (0, 190),
        [1],
        t_eval=time,
        rtol=1e-10,
        atol=1e-12,
    )
    assert apple["two_period"].predict(time) == pytest.approx(exact.y[0], abs=1e-7)


def test_thompson_model_solves_its_usual_implicit_form(apple):
    a, b = values(apple["thompson"]).values()
    logs = np.log(apple["thompson"].predict(apple.run.time))
    assert a * logs + b * logs**2 == pytest.approx(apple.run.time)


def test_runs_test_against_counting_every_order():
    orders = [
        np.where(np.isin(np.arange(11), above), 1.0, -1.0)
        for above in itertools.combinations(range(11), 4)
    ]
    counts = np.array([len(list(itertools.groupby(order))) for order in orders])
    for runs in np.unique(counts):
        test = runs_test(np.arange(11.0), orders[np.argmax(counts == runs)])
        assert test == pytest.approx((runs, counts.mean(), (counts <= runs).mean()))


def test_replicates_in_any_order_make_no_runs():
    time = np.repeat(np.arange(12.0), 2)
    wave = np.repeat([1.0] * 6 + [-1.0] * 6, 2)
    assert runs_test(time, wave + np.tile([2, -2], 12)).runs == 2


def test_aicc_needs_three_more_points_than_parameters():
    assert aicc(0.01, 4, 2) is None
    assert aicc(5.0, 5, 2) == pytest.approx(6 + 24)
