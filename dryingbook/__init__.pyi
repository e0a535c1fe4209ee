from .errors import InputError, NeverReachedError, RangeWarning
from .exercises.checking import check
from .explorers.kit.style import use_book_style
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
    "TabulatedRate",
    "TwoPeriodRate",
    "check",
    "moist_air",
    "to_dry_basis",
    "to_wet_basis",
    "use_book_style",
]
