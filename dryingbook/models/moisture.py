"""Wet basis, dry basis and mass."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dryingbook.equations import moisture as laws
from dryingbook.equations.symbols import X, m, m_s, w
from dryingbook.errors import InputError


def to_dry_basis(wet_basis: ArrayLike) -> Any:
    """Kg of water for each kg of dry matter, from the share of water in the whole.

    >>> round(to_dry_basis(0.8), 6)
    4.0
    """
    if np.any(w.checked(wet_basis) == 1):
        raise InputError("wet_basis is 1: that is all water, with no dry matter to refer to.")
    return laws.dry_from_wet(wet_basis=wet_basis)


def to_wet_basis(dry_basis: ArrayLike) -> Any:
    """The share of water in the whole, from the kg of water for each kg of dry matter.

    >>> to_wet_basis(4)
    0.8
    """
    return laws.wet_from_dry(moisture=X.checked(dry_basis, "dry_basis"))


def moisture_from_mass(mass: ArrayLike, dry_mass: ArrayLike) -> Any:
    """Dry-basis moisture from two masses in one unit."""
    if np.any(m.checked(mass) < m_s.checked(dry_mass, positive=True)):
        raise InputError("A mass is below the dry mass. Check the dry mass, its unit and the tare.")
    return laws.dry_basis(mass=mass, dry_mass=dry_mass)


def dry_mass_of(mass: ArrayLike, moisture: ArrayLike) -> Any:
    """The dry matter in a mass of product of a known dry-basis moisture, in the same unit."""
    return laws.moist_mass(mass=mass, moisture=moisture)
