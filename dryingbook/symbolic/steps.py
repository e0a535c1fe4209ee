"""The moves of a derivation. Each is made one way and proved another."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import sympy as sp

from dryingbook.errors import InputError
from dryingbook.symbolic import dimensions
from dryingbook.symbolic.algebra import (
    Relation,
    antiderivative,
    between,
    isolate,
    typical_value,
    upright,
)
from dryingbook.symbolic.identity import close, identical, sample_points, value_at
from dryingbook.symbolic.symbol import PhysicalSymbol, d

if TYPE_CHECKING:
    from dryingbook.symbolic.equation import Equation

Values = Mapping[sp.Symbol, sp.Expr | float]


class Step(ABC):
    """One move from a relation to the next, with the reason shown to the reader."""

    why: str
    uses: tuple["Equation", ...] = ()

    @abstractmethod
    def apply(self, before: Relation) -> Relation:
        """Make the move."""

    @abstractmethod
    def holds(self, before: Relation, after: Relation) -> bool:
        """Whether `after` follows from `before`, decided without `apply`."""


class Let(Step):
    """Give symbols other values, all at once: a special case, or a change of name.

    Values that are computed from other equations come as a function, followed by those equations.
    """

    def __init__(self, why: str, values: Values | Callable[[], Values], *uses: "Equation") -> None:
        self.why, self._values, self.uses = why, values, uses

    def _rounds(self) -> list[dict[sp.Symbol, sp.Expr]]:
        values = self._values() if callable(self._values) else self._values
        return [{old: sp.S(new) for old, new in values.items()}]

    def apply(self, before: Relation) -> Relation:
        for values in self._rounds():
            before = before.replace(values)
        return before

    def holds(self, before: Relation, after: Relation) -> bool:
        # Numbers are carried back through the replacements, with no algebra at all.
        rounds = self._rounds()
        for point in sample_points(*before, *after, *(v for r in rounds for v in r.values())):
            earlier = dict(point)
            for values in reversed(rounds):
                earlier |= {old: value_at(new, earlier) for old, new in values.items()}
            for old, new in zip(before, after, strict=True):
                if not close(
                    [value_at(term, earlier) for term in sp.Add.make_args(old)],
                    [value_at(term, point) for term in sp.Add.make_args(new)],
                ):
                    return False
        return True


class Substitute(Let):
    """Replace the left side of each equation by its right side, in turn."""

    def __init__(self, why: str, *equations: "Equation") -> None:
        self.why, self.uses = why, equations

    def _rounds(self) -> list[dict[sp.Symbol, sp.Expr]]:
        return [{equation.lhs: equation.rhs} for equation in self.uses]


class Recognise(Step):
    """Find an equation's right side as a factor or a divisor, and call it by its left side."""

    def __init__(self, why: str, equation: "Equation") -> None:
        self.why, self.uses = why, (equation,)

    def apply(self, before: Relation) -> Relation:
        one = self.uses[0].lhs / self.uses[0].rhs
        forms = [sp.factor_terms(sp.signsimp(before.rhs * one**power)) for power in (1, -1)]
        return Relation(before.lhs, min(forms, key=sp.count_ops))

    def holds(self, before: Relation, after: Relation) -> bool:
        return Substitute(self.why, *self.uses).holds(after, before)


class Solve(Step):
    """Solve for a symbol. Of several roots, the one that is physical at typical values is kept."""

    def __init__(self, why: str, unknown: PhysicalSymbol) -> None:
        self.why, self.unknown = why, unknown

    def apply(self, before: Relation) -> Relation:
        if (root := isolate(before, self.unknown)) is not None:
            return Relation(self.unknown, upright(root))
        low, high = self.unknown.bounds
        roots = sp.solve(before.lhs - before.rhs, self.unknown, simplify=False, check=False)
        physical = [
            root
            for root in roots
            if abs((value := typical_value(root)).imag) < 1e-12 and low <= value.real <= high
        ]
        if len(physical) != 1:
            raise InputError(f"There are {len(physical)} physical roots for {self.unknown}.")
        return Relation(self.unknown, physical[0])

    def holds(self, before: Relation, after: Relation) -> bool:
        solved = after.lhs == self.unknown and not after.rhs.has(self.unknown)
        return solved and identical(*before.replace({self.unknown: after.rhs}))


class Rewrite(Step):
    """Put the right side in another form of the same value."""

    def __init__(self, why: str, form: Callable[[sp.Expr], sp.Expr]) -> None:
        self.why, self.form = why, form

    def apply(self, before: Relation) -> Relation:
        return Relation(before.lhs, self.form(before.rhs))

    def holds(self, before: Relation, after: Relation) -> bool:
        return before.lhs == after.lhs and identical(before.rhs, after.rhs)


class Integrate(Step):
    """Separate a differential equation: `total` grows from 0 while `variable` runs start to end."""

    def __init__(
        self,
        why: str,
        total: PhysicalSymbol,
        variable: PhysicalSymbol,
        start: sp.Expr,
        end: sp.Expr,
    ) -> None:
        self.why, self.total, self.variable, self.limits = why, total, variable, (start, end)

    def apply(self, before: Relation) -> Relation:
        slope = sp.S(isolate(before, d(self.total))) / d(self.variable)
        scale, integrand = slope.as_independent(self.variable, as_Add=False)
        start, end = self.limits
        if scale.could_extract_minus_sign():
            scale, start, end = -scale, end, start
        return Relation(self.total, scale * sp.Integral(integrand, (self.variable, start, end)))

    def holds(self, before: Relation, after: Relation) -> bool:
        (integral,) = after.rhs.atoms(sp.Integral)
        direction = {self.limits: 1, self.limits[::-1]: -1}.get(tuple(integral.limits[0][1:]), 0)
        change = direction * after.rhs.xreplace({integral: integral.function}) * d(self.variable)
        return after.lhs == self.total and identical(*before.replace({d(self.total): change}))


class Evaluate(Step):
    """Work out the integral on the right side."""

    def __init__(self, why: str) -> None:
        self.why = why

    def apply(self, before: Relation) -> Relation:
        (integral,) = before.rhs.atoms(sp.Integral)
        variable, start, end = integral.limits[0]
        value = between(antiderivative(integral.function, variable), variable, start, end)
        return before.replace({integral: value})

    def holds(self, before: Relation, after: Relation) -> bool:
        (integral,) = before.rhs.atoms(sp.Integral)
        variable = integral.variables[0]
        slope = antiderivative(integral.function, variable).diff(variable)
        by_quadrature = before.lhs == after.lhs and identical(before.rhs, after.rhs)
        return by_quadrature and identical(slope, integral.function)


class Limit(Step):
    """Let a symbol on the right side approach a value at which the formula reads 0/0."""

    def __init__(self, why: str, variable: PhysicalSymbol, value: sp.Expr) -> None:
        self.why, self.variable, self.value = why, variable, sp.S(value)

    def apply(self, before: Relation) -> Relation:
        top, bottom = sp.fraction(sp.together(before.rhs))
        ratio = top.diff(self.variable) / bottom.diff(self.variable)  # L'Hôpital's rule
        there = ratio.xreplace({self.variable: self.value})
        there = there.replace(sp.log, lambda inside: sp.log(sp.cancel(inside)))
        return Relation(before.lhs, upright(sp.factor(there)))

    def holds(self, before: Relation, after: Relation) -> bool:
        nearby = self.value + sp.Float(self.variable.typical, 30) / 10**14
        return before.lhs == after.lhs and identical(
            before.rhs.xreplace({self.variable: nearby}), after.rhs
        )


class Stationary(Step):
    """Set the slope of the right side against a symbol to zero, and solve for that symbol."""

    def __init__(self, why: str, variable: PhysicalSymbol) -> None:
        self.why, self.variable = why, variable

    def apply(self, before: Relation) -> Relation:
        slope = sp.expand(sp.nsimplify(before.rhs, rational=True).diff(self.variable))
        factors = sp.Mul.make_args(sp.numer(sp.factor(slope)))
        (vanishing,) = [each for each in factors if each.is_Add and each.has(self.variable)]
        root = sp.S(isolate(Relation(vanishing, sp.S.Zero), self.variable))
        number, rest = root.as_independent(*root.free_symbols, as_Add=False)
        return Relation(self.variable, sp.N(number) * rest)

    def holds(self, before: Relation, after: Relation) -> bool:
        # A true minimum: a step to either side costs more, and equally so.
        for point in sample_points(*before, *after):
            best = value_at(after.rhs, point)
            low, high = self.variable.bounds
            if not (best.is_real and low <= best <= high):
                return False
            below, at, above = (
                value_at(before.rhs, point | {self.variable: best * (1 + sp.Rational(k, 10**5))})
                for k in (-1, 0, 1)
            )
            if not (below > at and close([below - at], [above - at], 1e-3)):
                return False
        return True


class FormGroups(Step):
    """Reduce `y = f(...)` to dimensionless groups, from the null space of the dimension matrix."""

    def __init__(self, why: str, *repeating: PhysicalSymbol) -> None:
        self.why, self.repeating = why, list(repeating)

    def _symbols(self, before: Relation) -> list[PhysicalSymbol]:
        return list(dict.fromkeys([*self.repeating, before.lhs, *before.rhs.args]))

    def apply(self, before: Relation) -> Relation:
        symbols = self._symbols(before)
        first, *others = (
            sp.Mul(*map(sp.Pow, symbols, powers))
            for powers in dimensions.dimension_matrix(symbols).nullspace()
        )
        return Relation(first, sp.Function("f")(*others))

    def holds(self, before: Relation, after: Relation) -> bool:
        symbols, groups = self._symbols(before), [after.lhs, *after.rhs.args]
        expected = len(symbols) - dimensions.dimension_matrix(symbols).rank()  # Buckingham
        pure = all(dimensions.dimension(group) == dimensions.NONE for group in groups)
        return pure and bool(dimensions.exponent_matrix(groups, symbols).rank() == expected)
