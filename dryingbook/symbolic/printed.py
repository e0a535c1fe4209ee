"""What a paper printed, in its own notation, held against the book's equation."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Any, Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from dryingbook.symbolic import dimensions, identity
from dryingbook.symbolic.algebra import Relation, isolate
from dryingbook.symbolic.equation import Equation
from dryingbook.symbolic.printer import scientific
from dryingbook.symbolic.symbol import PhysicalSymbol, variables

Status = Literal["agrees", "corrected", "reconstructed"]
_serial = count()


class Alias(sp.Symbol):  # type: ignore[misc]
    """A paper's letter for one of the book's quantities."""

    tex: str
    stands_for: sp.Expr

    def _latex(self, printer: object) -> str:
        return self.tex


def alias(tex: str, stands_for: sp.Expr) -> Alias:
    """A paper's letter. `stands_for` may convert a unit, as in `p_v / unit("mmHg", ...)`."""
    new = Alias(f"letter{next(_serial):04}", real=True)
    new.tex, new.stands_for = tex, stands_for
    return new


@dataclass(eq=False)
class Printed:
    """One numbered equation of a paper. A lost one has no `form`."""

    label: str
    equation: Equation
    status: Status
    form: Relation | None
    note: str = ""
    tolerance: float = identity.TOLERANCE
    compare: PhysicalSymbol | None = None
    example: Mapping[PhysicalSymbol, float] = field(default_factory=dict)
    shown_in: tuple[str, float] | None = None

    @property
    def translated(self) -> Relation:
        """The printed form in the book's symbols."""
        assert self.form is not None
        letters = sp.Tuple(*self.form).atoms(Alias)
        return self.form.replace({letter: letter.stands_for for letter in letters})

    def matches(self) -> bool:
        """Whether the printed form holds wherever the book's equation does."""
        ours, theirs = self.equation.relation, self.translated
        if isinstance(ours.rhs, AppliedUndef):  # groups agree if each is a product of ours
            symbols = variables(*ours, *theirs)
            groups = dimensions.exponent_matrix(list(ours.rhs.args), symbols)
            both = dimensions.exponent_matrix([*ours.rhs.args, *theirs.rhs.args], symbols)
            return bool(ours.lhs == theirs.lhs and groups.rank() == both.rank())
        pivot, formula = self._pivot()
        return all(
            identity.equal_at(
                *theirs, point | {pivot: identity.value_at(formula, point)}, self.tolerance
            )
            for point in identity.sample_points(*ours, *theirs)
        )

    def _pivot(self) -> tuple[PhysicalSymbol, sp.Expr]:
        """A symbol that the book's equation gives in closed form, and that form."""
        ours = self.equation.relation
        candidates = [self.compare] if self.compare else variables(ours.lhs) + variables(ours.rhs)
        return next((c, form) for c in candidates if (form := isolate(ours, c)) is not None)

    def cost(self) -> str:
        """What the misprint does to a worked number."""
        pivot, right = self._pivot()
        wrong = sp.S(isolate(self.translated, pivot))
        symbols = sp.Tuple(right, wrong).atoms(PhysicalSymbol)
        point = {each: sp.Float(self.example.get(each, each.typical)) for each in symbols}
        unit, size = self.shown_in or (pivot.unit, 1.0)
        printed, correct = (
            f"{float(identity.value_at(formula, point)) / size:,.4g} {unit}".strip()
            for formula in (wrong, right)
        )
        case = ", ".join(
            f"${each.tex}$ = {each.show(float(point[each]))}" for each in variables(right, wrong)
        )
        text = f"With {case}, the print gives ${pivot.tex}$ = {printed} instead of {correct}."
        return re.sub(r"-?[\d.]+e[-+]\d+", lambda number: f"${scientific(number[0])}$", text)


@dataclass
class Paper:
    """A source, and the record of its numbered equations."""

    key: str
    citation: str
    entries: list[Printed] = field(default_factory=list)

    def agrees(
        self, number: int | str, equation: Equation, lhs: sp.Expr, rhs: sp.Expr, **details: Any
    ) -> None:
        """Record a printed form that says what the book's equation says."""
        self._add(number, equation, "agrees", Relation(sp.S(lhs), sp.S(rhs)), **details)

    def misprint(
        self, number: int | str, equation: Equation, lhs: sp.Expr, rhs: sp.Expr, **details: Any
    ) -> None:
        """Record a printed form that the book corrects. `compare` and `example` set its cost."""
        self._add(number, equation, "corrected", Relation(sp.S(lhs), sp.S(rhs)), **details)

    def lost(self, number: int | str, equation: Equation, note: str) -> None:
        """Record an equation that is missing or garbled in the surviving text."""
        self._add(number, equation, "reconstructed", None, note=note)

    def _add(
        self, number: int | str, equation: Equation, status: Status, form: Any, **details: Any
    ) -> None:
        entry = Printed(f"{self.key}-{number}", equation, status, form, **details)
        self.entries.append(entry)
        equation.printed.append(entry)
