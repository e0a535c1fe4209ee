"""The second stage: how the surface transfer of the runs scales with their conditions.

Each run is one observation of ln h, which is linear in the constants.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dryingbook.measurements.product_fit.trials import Trial, not_recorded
from dryingbook.models.steady import FACTORS
from dryingbook.symbolic import Array

#: The scatter of ln(time) between runs, where too few are left over to measure it.
ASSUMED_SCATTER = 0.15
_LEAST_FREEDOM = 3
# Of factors that vary only together, the first here is fitted.
_PRECEDENCE = ("temperature", "thickness", "velocity", "relative_humidity")
# The scatters that are weighed against each other, and -2 ln of the belief in each beforehand.
_SCATTERS = np.geomspace(0.002, 1, 40)
_DISBELIEF = (np.log(_SCATTERS / 0.05) / 1.2) ** 2


@dataclass(frozen=True, eq=False)
class Scaling:
    """The constants in the order of `Errors`, with their covariance."""

    constants: Array
    covariance: Array
    scatter: float
    freedom: int | None  #: None if the scatter is assumed
    unfitted: dict[str, str]  #: the reason, for each factor whose constant is assumed


def _unfitted(trials: Sequence[Trial]) -> dict[str, str]:
    places = np.array([trial.place for trial in trials])
    columns = dict(zip(FACTORS, (places - places.mean(axis=0)).T, strict=True))
    reasons, fitted = dict.fromkeys(not_recorded(trials), "was not recorded"), list[str]()
    reasons.pop("initial_moisture", None)
    for name in (name for name in _PRECEDENCE if name not in reasons):
        column = columns[name]
        others = np.column_stack([np.ones(len(trials)), *(columns[each] for each in fitted)])
        own = column - others @ np.linalg.lstsq(others, column)[0]
        if np.ptp(column) < 1 - 1e-9:
            reasons[name] = "varied too little" if np.ptp(column) > 1e-9 else "did not vary"
        elif np.ptp(own) < 1 - 1e-9 or own.std() < 0.15 * column.std():
            partners = " and ".join(FACTORS[each].label for each in fitted)
            reasons[name] = f"varied only together with the {partners}"
        else:
            fitted.append(name)
    return reasons


def fit_scaling(trials: Sequence[Trial], slopes: Array, log_transfers: Array) -> Scaling:
    """A Bayesian regression, which leans on the likely constants as far as the runs scatter."""
    unfitted = _unfitted(trials)
    free = np.array([True, *(name not in unfitted for name in FACTORS)])
    centres = (x.assumed if name in unfitted else x.likely for name, x in FACTORS.items())
    prior = np.array([0.0, *centres])
    doubt = np.array([30.0, *(factor.doubt for factor in FACTORS.values())])  # h itself is open
    prior[0] = np.mean(log_transfers - slopes @ prior)
    surprise = log_transfers - slopes @ prior

    # Along the singular vectors, the regression falls apart into one sum for each constant.
    left, sizes, right = np.linalg.svd((slopes * doubt)[:, free], full_matrices=False)
    explained = left.T @ surprise
    rest, freedom = np.sum((surprise - left @ explained) ** 2), len(trials) - len(sizes)
    spread = sizes**2 + _SCATTERS[:, None] ** 2
    deviance = _DISBELIEF + np.sum(explained**2 / spread + np.log(spread), axis=1)
    deviance += rest / _SCATTERS**2 + 2 * freedom * np.log(_SCATTERS)
    belief = np.exp((deviance.min() - deviance) / 2)
    shrunk = np.average(sizes / spread, axis=0, weights=belief)
    gain = np.zeros(slopes.T.shape)
    gain[free] = doubt[free, None] * (right.T * shrunk) @ left.T

    scatter = float(np.sqrt(rest / max(freedom, 1)))
    measured = freedom >= _LEAST_FREEDOM
    scatter = scatter if measured else max(scatter, ASSUMED_SCATTER)
    # What the runs cannot see keeps its prior doubt, be it an assumed constant or a blend of two.
    unseen = (np.eye(len(prior)) - gain @ slopes) * doubt
    covariance = unseen @ unseen.T + scatter**2 * gain @ gain.T
    return Scaling(
        prior + gain @ surprise, covariance, scatter, freedom if measured else None, unfitted
    )
