"""The catalogue against lmfit on the measured samples, and a long logger file against a short one.

    python benchmarks/fitting.py

lmfit gets each formula already compiled, and the starting values a careful user would give: the
run's own log-slope rate, exponents of 1, and two terms set well apart. The book's time includes
its statistics, flags and ranking. Neither time includes compiling, which is reported beside them.
"""

import sys
import time
import warnings
from functools import cache

import lmfit
import numpy as np

import dryingbook as db
from dryingbook.equations import thin_layer
from dryingbook.measurements.fitting.catalogue import choose_models
from dryingbook.measurements.fitting.ranking import Ranking
from dryingbook.symbolic import compile_function

# In a unit of time in which the run's log-slope rate is 1. Other parameters start at 1.
STARTS = {
    "logarithmic": {"c": 0.01},
    "two_term_exponential": {"a": 0.5},
    "verma": {"a": 0.7, "k": 0.7, "g": 3},
    "diffusion_approach": {"a": 0.7, "k": 0.7, "b": 4},
    "two_term": {"a": 0.7, "b": 0.3, "k0": 0.7, "k1": 3},
    "modified_henderson_pabis": {"a": 0.6, "b": 0.3, "c": 0.1, "k": 0.7, "g": 3, "h": 10},
    "constant_rate": {"k": 0.5},
    "modified_midilli": {"b": 0.01},
    "midilli": {"b": 0.01},
    "demir": {"b": 0.01},
    "hii": {"a": 0.7, "c": 0.3, "k": 0.7, "g": 3},
    "silva": {"b": 0.01},
    "jena_das": {"b": 0.01, "c": 0.01},
    "aghbashlo": {"k2": 0.01},
    "logistic": {"a": 2, "k": 1.5},
    "wang_singh": {"a": -0.7, "b": 0.1},
    "parabolic": {"b": -0.7, "c": 0.1},
    "thompson": {"a": -1, "b": 0.01},
    "two_period": {"k": 0.7, "critical": 0.6},
    "cubic_rate": {"r": 0.01, "u": 0.5},
}
REPEATS = 3


def timed(work, repeats=REPEATS):
    """The least time of some tries, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


@cache
def curve_of(model):
    if model.formula.lhs == thin_layer.t:  # the cubic has to be inverted, by the book's own solver
        return lambda t, *values: model.curve.evaluate(t, np.array(values))[0]
    return compile_function([thin_layer.t, *model.symbols], model.formula.rhs)


def by_lmfit(model, run):
    """The sum of squares, and whether lmfit needed fewer than 500 evaluations."""
    rate = -np.polyfit(run.time, np.log(np.maximum(run.moisture_ratio, 1e-3)), 1)[0]
    guess = np.array([STARTS.get(model.name, {}).get(name, 1.0) for name in model.parameters])
    start, curve = model.curve.rescaled(guess, 1 / rate)[0], curve_of(model)
    parameters = lmfit.Parameters()
    for name, value, low, high in zip(model.parameters, start, *model.bounds, strict=True):
        parameters.add(name, value, min=low, max=high)

    def misfit(trial):
        difference = curve(run.time, *trial.valuesdict().values()) - run.moisture_ratio
        return np.where(np.abs(difference) < 1e6, difference, 1e6)

    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        result = lmfit.minimize(misfit, parameters)
    return result.chisqr, result.nfev < 500


def against_lmfit(run, models):
    ours, ranking = timed(lambda: Ranking(run, models))
    theirs = {model: timed(lambda model=model: by_lmfit(model, run)) for model in models}
    total = sum(seconds for seconds, _ in theirs.values())
    excess = {x.name: ranking[x.name].sse / sse - 1 for x, (_, (sse, _)) in theirs.items()}
    worse = [f"{name} by {share:.1e}" for name, share in excess.items() if share > 1e-6]
    better = sum(share < -1e-6 for share in excess.values())
    stuck = sum(not easy for _, (_, easy) in theirs.values())
    print(
        f"{run.name:12} {1000 * ours:4.0f} ms, lmfit {1000 * total:5.0f} ms: {total / ours:4.1f} "
        f"times as fast. Lower SSE in {better}, higher in {', '.join(worse) or 0}. "
        f"lmfit took 500 evaluations or more in {stuck}."
    )
    return total / ours >= 2 and not worse


def logger_file(rows):
    seconds = np.linspace(0, 36000, rows)
    water = 85 * np.exp(-((seconds / 11000) ** 1.15))
    mass = 15 + water + np.random.default_rng(rows).normal(0, 0.05, rows)
    lines = (f"{x:.2f},{y:.3f}" for x, y in zip(seconds, mass, strict=True))
    return "logger.csv", "\n".join(["Time (s),Mass (g)", *lines]).encode()


def logger_time(rows):
    file = logger_file(rows)
    return timed(lambda: db.fit(file, dry_mass=15, progress=False))[0]


def main():
    runs = [db.sample(name)[0] for name in ("apple", "paddy", "catfish")]
    first, _ = timed(lambda: Ranking(runs[0], choose_models(None)), repeats=1)
    models = choose_models(None)
    print(f"{len(models)} models. The first fit, which derives and compiles them: {first:.1f} s.")
    for model in models:
        curve_of(model)
    met = [against_lmfit(run, models) for run in runs]
    short, long = logger_time(10_000), logger_time(100_000)
    print(
        f"Reading and fitting a logger file: 10,000 rows {short:.2f} s, "
        f"100,000 rows {long:.2f} s: {long / short:.1f} times as long."
    )
    passed = all(met) and long <= 12 * short
    print(
        "Targets: twice as fast, no higher SSE, 12 times as long.", "Met." if passed else "MISSED."
    )
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
