"""The conditions and constants of a run: those the user gives, or else the file's."""

import re
from dataclasses import dataclass
from typing import Any

from dryingbook.errors import InputError
from dryingbook.measurements.reading.account import Account, quoted
from dryingbook.measurements.reading.headers import GRAMS_IN, is_gross
from dryingbook.measurements.reading.notes import Fact
from dryingbook.measurements.reading.options import flag_for
from dryingbook.measurements.reading.series import Series
from dryingbook.measurements.runs import is_possible
from dryingbook.models.moisture import to_dry_basis

WETTEST = 50.0  # kg/kg, or 98 % water: wetter than cucumber


def dry_basis(values: Any, basis: str) -> Any:
    fraction = values / 100 if basis.endswith("%") else values
    return to_dry_basis(fraction) if basis.startswith("wb") else fraction


def typed_moisture(given: float | str, flag: str) -> float:
    """A dry-basis number, or text such as "85%wb"."""
    text = re.sub(r"[\s()]|(?<=[a-z])\.", "", str(given).lower()).replace(",", ".")
    match = re.fullmatch(r"(\d*\.?\d+(?:e-?\d+)?)(%?)(wb|db)?", text)
    if match and (match[3] or not match[2]):
        number, basis = float(match[1]), (match[3] or "db") + match[2]
        if number < {"db": WETTEST, "db%": 100 * WETTEST, "wb": 1, "wb%": 100}[basis]:
            return float(dry_basis(number, basis))
    raise InputError(
        f"{flag} is {given}. Give kg of water per kg of dry matter, such as 5.67, "
        "or add the basis, as in 85%wb or 567%db."
    )


@dataclass
class Constants:
    """`given` holds the numbers that the user gave for this run, which outrank the file's."""

    series: Series
    name: str
    given: dict[str, Any]
    account: Account

    def _warn(self, text: str) -> None:
        self.account.warn(f"Run {quoted(self.name)}: {text}")

    def _fact(self, quantity: str) -> Fact | None:
        facts = [x for x in self.series.facts if x.meaning.quantity == quantity]
        noted = {x.number for x in facts if x.row is not None}
        if facts and facts[0].row is not None and len(noted) > 1:
            self._warn(
                f"the notes give more than one {quantity.replace('_', ' ')}, so none is used. "
                f"Give {flag_for(quantity)}."
            )
            return None
        return facts[0] if facts else None

    def _tell(self, fact: Fact, remark: str = "") -> None:
        quantity = fact.meaning.quantity.replace("_", " ").capitalize()
        self.account.say(f"{quantity}: from {fact.origin}{remark}.")

    def _condition(self, quantity: str) -> float | None:
        if self.given[quantity] is not None:
            return float(self.given[quantity])
        if (fact := self._fact(quantity)) is None:
            return None
        if not fact.unit:
            self._warn(f"{fact.origin} has no unit and is not used. Give {flag_for(quantity)}.")
            return None
        if not is_possible(quantity, fact.condition()):
            self._warn(
                f"{fact.number:g} {fact.unit}, from {fact.origin}, is unlikely and not used."
            )
            return None
        self._tell(fact, "" if fact.meaning.unit else f", with no unit, taken as {fact.unit}")
        return fact.condition()

    def _moisture(self, quantity: str) -> float | None:
        if self.given[quantity] is not None:
            return typed_moisture(self.given[quantity], flag_for(quantity))
        if (fact := self._fact(quantity)) is None:
            return None
        found = fact.meaning
        # A spreadsheet's cell that shows 85 % holds 0.85.
        percent = fact.number > 1 and (found.unit == "%" or found.basis == "wb")
        if not found.basis:
            self._warn(
                f"{fact.origin} does not say wet or dry basis and is not used. Give it as in "
                f"{flag_for(quantity)} {fact.number:g}{'%' * percent}wb."
            )
            return None
        self._tell(fact)
        return typed_moisture(f"{fact.number}{'%' * percent}{found.basis}", fact.origin)

    def _mass(self, quantity: str, tare: float = 0.0) -> float | None:
        """A tare or a dry mass, in the unit of the weighings."""
        if self.given[quantity] is not None:
            return float(self.given[quantity])
        unit = self.series.weighings.column.meaning.unit
        if unit == "%" or (fact := self._fact(quantity)) is None:
            return None
        known = unit in GRAMS_IN and fact.meaning.unit in GRAMS_IN
        mass = fact.number * (GRAMS_IN[fact.meaning.unit] / GRAMS_IN[unit] if known else 1)
        self._tell(fact, ", taken off each weighing" if quantity == "tare" else "")
        return mass - tare if is_gross(fact.label) else mass
