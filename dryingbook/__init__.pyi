from .errors import InputError, NeverReachedError, RangeWarning
from .exercises.checking import check
from .explorers.fit import fit
from .explorers.kit.style import use_book_style
from .measurements.fitting.model import ThinLayerModel
from .measurements.reading import read_runs
from .measurements.runs import Run
from .measurements.samples import sample
from .models.air import MoistAir, moist_air
from .models.isotherms import Isotherm
from .models.moisture import to_dry_basis, to_wet_basis
from .models.polynomial import PolynomialRate
from .models.rates import TabulatedRate, TwoPeriodRate

__all__ = [
    "InputError",
    "Isotherm",
    "MoistAir",
    "NeverReachedError",
    "PolynomialRate",
    "RangeWarning",
    "Run",
    "TabulatedRate",
    "ThinLayerModel",
    "TwoPeriodRate",
    "check",
    "fit",
    "moist_air",
    "read_runs",
    "sample",
    "to_dry_basis",
    "to_wet_basis",
    "use_book_style",
]
