"""The three checks of an equation: its derivation, its dimensions and its printed forms."""

from collections.abc import Iterator
from itertools import pairwise

from sympy.core.function import AppliedUndef

from dryingbook.symbolic import dimensions
from dryingbook.symbolic.equation import Equation
from dryingbook.symbolic.printed import Printed


def _equation_faults(equation: Equation) -> Iterator[str]:
    moves = zip(equation.steps, pairwise(equation.history()), strict=True)
    for number, (step, (before, after)) in enumerate(moves, 1):
        if not step.holds(before, after):
            yield f"step {number} does not follow: {step.why}"
    # "It depends on these" says nothing of dimensions until the groups are formed.
    if equation.kind == "derived" or not isinstance(equation.rhs, AppliedUndef):
        try:
            dimensions.common_dimension(*equation.relation)
        except dimensions.DimensionError as error:
            yield f"dimensions: {error}"


def _printed_faults(entry: Printed) -> Iterator[str]:
    if entry.form is None:
        if entry.status != "reconstructed":
            yield "it has no printed form, and is not marked as reconstructed"
    elif entry.matches():
        if entry.status != "agrees":
            yield f"it is marked as {entry.status}, but the print agrees"
    elif entry.status != "corrected":
        yield "the print differs from the book's equation"


def faults(subject: Equation | Printed) -> list[str]:
    """What is wrong with an equation, or with the record of a printed form. Empty if nothing."""
    found = _equation_faults(subject) if isinstance(subject, Equation) else _printed_faults(subject)
    try:
        return list(found)
    except Exception as error:  # A derivation that breaks down is a finding, not a crash.
        return [f"it could not be worked out: {error!r}"]
