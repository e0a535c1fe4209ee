"""The moves that solve a linear partial differential equation. Each is proved another way."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from dryingbook.symbolic.algebra import Relation, isolate
from dryingbook.symbolic.identity import DIGITS, identical, sample_points, value_at
from dryingbook.symbolic.steps import Step, Substitute
from dryingbook.symbolic.symbol import PhysicalSymbol

if TYPE_CHECKING:
    from dryingbook.symbolic.equation import Equation


def _with_field(relation: Relation, field: AppliedUndef, solution: sp.Expr) -> Relation:
    """Both sides with a solution in place of the unknown function, and its slopes worked out."""
    function = sp.Lambda(field.args, solution)
    sides = (side.replace(field.func, function) for side in relation)
    return Relation(*(side.doit(integrals=False) for side in sides))


def _residual(equation: Relation, field: AppliedUndef, solution: sp.Expr) -> sp.Expr:
    left, right = _with_field(equation, field, solution)
    return left - right


class Separate(Step):
    """Find the solution that keeps its shape as it `fades`, and is 1 at the centre at first."""

    def __init__(self, why: str, fades: sp.Expr, case: Mapping[sp.Symbol, int]) -> None:
        self.why, self.fades = why, fades
        self.case = {old: sp.S(new) for old, new in case.items()}

    def apply(self, before: Relation) -> Relation:
        (field,) = before.lhs.atoms(AppliedUndef)
        place = field.args[0]
        shape = sp.Function("f")(place)
        ordinary = sp.expand(
            _residual(before.replace(self.case), field, shape * self.fades) / self.fades
        )
        # Naming the method spares dsolve a second of trying all that it knows.
        curved = ordinary.has(1 / place)
        hint = "2nd_linear_bessel" if curved else "nth_linear_constant_coeff_homogeneous"
        general = sp.dsolve(ordinary, shape, hint=hint, simplify=False).rhs
        pair = [sp.besselsimp(general.diff(constant)) for constant in sp.symbols("C1 C2")]
        (mode,) = [
            each / centre
            for each in pair
            if not each.has(sp.bessely) and (centre := each.limit(place, 0)).is_positive
        ]
        return Relation(field, mode * self.fades)

    def holds(self, before: Relation, after: Relation) -> bool:
        place, time = after.lhs.args
        start, centre = after.rhs.xreplace({time: sp.S.Zero}), {place: sp.Float(1e-15, DIGITS)}
        return (
            identical(*_with_field(before.replace(self.case), after.lhs, after.rhs))
            and identical(after.rhs, start * self.fades)
            and identical(start, start.xreplace({place: -place}))  # no flow through the centre
            and identical(start.xreplace(centre), sp.S.One)
        )


class Skin(Step):
    """Transform in time, from a start at 1, and solve in the thin layer under the surface at 1.

    The solution is `1/s - size * exp(-√s depth) * series`, with `terms` powers of 1/√s.
    """

    def __init__(self, why: str, transform: AppliedUndef, size: sp.Symbol, terms: int) -> None:
        self.why, self.transform, self.size, self.terms = why, transform, size, terms

    def _misfit(self, before: Relation, loss: sp.Expr) -> sp.Expr:
        """What is left of the transformed equation, in which d/dt has become a factor s."""
        (field,) = before.lhs.atoms(AppliedUndef)
        return _residual(before, field, loss * sp.exp(self.transform.args[1] * field.args[1]))

    def apply(self, before: Relation) -> Relation:
        place, s = self.transform.args
        power, root, front = sp.Dummy(), sp.sqrt(s), sp.exp(sp.sqrt(s) * (place - 1))
        (time,) = before.lhs.variables
        misfit = self._misfit(before, front * place**power).xreplace({time: sp.S.Zero, place: 1})
        leading, trailing = (sp.expand(misfit).coeff(root, order) for order in (1, 0))
        first = sp.S(isolate(Relation(leading, sp.S.Zero), power))
        weight, series = sp.S.One, [sp.S.One]
        for order in range(1, self.terms):
            # The leading misfit of each term cancels what the one before it left.
            left = trailing.xreplace({power: first - order + 1})
            weight = sp.factor(-weight * left / leading.xreplace({power: first - order}))
            series.append(weight * (root * place) ** -order)
        return Relation(self.transform, 1 / s - self.size * front * place**first * sp.Add(*series))

    def holds(self, before: Relation, after: Relation) -> bool:
        # The misfit of a right series shrinks by one more power of √s with each term.
        place, s = self.transform.args
        loss = 1 / s - after.rhs
        misfit = self._misfit(before, loss).xreplace({before.lhs.variables[0]: sp.S.Zero}) / loss
        far = {s: sp.Float(1e6, DIGITS), place: sp.Float(0.9, DIGITS)}
        return after.lhs == self.transform and all(
            abs(value_at(misfit, point | far)) < 20 * 1e3 ** (1 - self.terms)
            for point in sample_points(misfit, count=2)
        )


class Insert(Step):
    """Put a solution in place of the unknown function, and work out its slopes."""

    def __init__(self, why: str, solution: "Equation") -> None:
        self.why, self.uses = why, (solution,)

    def apply(self, before: Relation) -> Relation:
        field, solution = self.uses[0].relation
        return _with_field(self._renamed(before), field, solution)

    def _renamed(self, before: Relation) -> Relation:
        """A linear condition on a field holds for its transform in time as well."""
        field = self.uses[0].lhs
        (ours,) = {each.func for each in sp.Tuple(*before).atoms(AppliedUndef)}
        if ours == field.func:
            return before
        return Relation(
            *(side.replace(ours, lambda at, _: field.func(at, field.args[1])) for side in before)
        )

    def holds(self, before: Relation, after: Relation) -> bool:
        field, solution = self.uses[0].relation
        function = sp.Lambda(field.args, solution)
        hair = sp.Float(1e-10, DIGITS)

        def difference(slope: sp.Subs) -> sp.Expr:
            (variable,), (at,) = slope.variables, slope.point
            above, below = (slope.expr.expr.subs(variable, at + h) for h in (hair, -hair))
            return (above - below) / (2 * hair)

        plain = (
            side.replace(lambda part: isinstance(part, sp.Subs), difference)
            for side in self._renamed(before)
        )
        return all(
            identical(old.replace(field.func, function), new)
            for old, new in zip(plain, after, strict=True)
        )


class Eliminate(Step):
    """Trade the sines or Bessel functions on the right for the left side of a condition."""

    def __init__(self, why: str, condition: "Equation") -> None:
        self.why, self.uses = why, (condition,)

    def apply(self, before: Relation) -> Relation:
        condition = self.uses[0].relation
        first, second = sorted(condition.rhs.atoms(sp.Function), key=sp.default_sort_key)
        ratio, square = sp.Dummy(), sp.Dummy()
        found = isolate(condition.replace({first: ratio, second: sp.S.One}), ratio)
        even = sp.cancel(before.rhs.xreplace({first: ratio * second})).subs(second**2, square)
        # Only a sine and a cosine leave a square behind, and their squares add up to 1.
        bare = even.xreplace({square: 1 / (1 + ratio**2)}).xreplace({ratio: found})
        return Relation(before.lhs, sp.factor(bare))

    def holds(self, before: Relation, after: Relation) -> bool:
        return Substitute(self.why, *self.uses).holds(after, before)


class Grow(Step):
    """Let a symbol grow without bound in a ratio of polynomials."""

    def __init__(self, why: str, variable: PhysicalSymbol) -> None:
        self.why, self.variable = why, variable

    def apply(self, before: Relation) -> Relation:
        top, bottom = sp.fraction(before.rhs)
        order = (self.variable, int(sp.degree(bottom, self.variable)))
        return Relation(before.lhs, top.diff(order) / bottom.diff(order))  # L'Hôpital's rule

    def holds(self, before: Relation, after: Relation) -> bool:
        huge = before.rhs.xreplace({self.variable: sp.Float(1e20, DIGITS)})
        return before.lhs == after.lhs and identical(huge, after.rhs)


class Invert(Step):
    """Expand a Laplace transform in powers of 1/√s, and turn the first `terms` back into time."""

    def __init__(self, why: str, result: sp.Symbol, s: sp.Symbol, time: sp.Symbol, terms: int):
        self.why, self.result, self.s, self.time, self.terms = why, result, s, time, terms

    def apply(self, before: Relation) -> Relation:
        small = sp.Dummy(positive=True)
        ratio = (before.rhs * self.s).xreplace({self.s: small**-2})
        top, bottom = (sp.Poly(part, small) for part in sp.fraction(sp.cancel(ratio)))
        found: list[sp.Expr] = []
        for order in range(self.terms):  # long division, lowest power first
            known = sum(each * bottom.nth(order - index) for index, each in enumerate(found))
            found.append(sp.factor((top.nth(order) - known) / bottom.nth(0)))
        powers = {sp.Rational(order, 2): each for order, each in enumerate(found)}
        series = (sp.Mul(each, self.time**p, 1 / sp.gamma(p + 1)) for p, each in powers.items())
        return Relation(self.result, sp.Add(*series))

    def holds(self, before: Relation, after: Relation) -> bool:
        # At a very short time, a numerical inversion differs by far less than the last term.
        point = next(sample_points(*before, *after)) | {self.time: sp.Float(1e-12, DIGITS)}
        others = {each: value for each, value in point.items() if each != self.s}
        transform = sp.lambdify(self.s, before.rhs.xreplace(others), "mpmath")
        with mpmath.workdps(DIGITS):
            gap = mpmath.invertlaplace(transform, point[self.time]) - value_at(after.rhs, point)
        return after.lhs == self.result and bool(abs(gap) < 100 * 1e-6**self.terms)
