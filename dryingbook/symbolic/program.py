"""Chains of assignments, differentiated by the chain rule without being multiplied out."""

from collections.abc import Sequence
from itertools import count

import sympy as sp

_serial = count()


def _as_branches(expression: sp.Expr) -> sp.Expr:
    """Max and Min as branches, whose slopes are cheap to compute."""
    return expression.replace(
        sp.Max, lambda a, b: sp.Piecewise((a, sp.Gt(a, b, evaluate=False)), (b, True))
    ).replace(sp.Min, lambda a, b: sp.Piecewise((a, sp.Lt(a, b, evaluate=False)), (b, True)))


def _reusing(slope: sp.Expr, expression: sp.Expr, known_as: sp.Expr) -> sp.Expr:
    """The slope of c exp(x) holds exp(x), which is already computed."""
    factors = sp.Mul.make_args(expression)
    known = {each: known_as / (expression / each) for each in factors if isinstance(each, sp.exp)}
    return slope.xreplace(known)


class Program(list[tuple[sp.Symbol, sp.Expr]]):
    """Assignments to run in order. Each may use the symbols assigned before it."""

    def name(self, expression: sp.Expr) -> sp.Expr:
        """Assign an expression to a fresh symbol, unless it is already that simple."""
        expression = sp.S(expression)
        if expression.is_Atom:
            return expression
        fresh = sp.Symbol(f"step{next(_serial)}", real=True)
        self.append((fresh, expression))
        return fresh

    def include(self, other: "Program") -> sp.Expr:
        """Append another program under fresh names, and return its last result."""
        renamed: dict[sp.Symbol, sp.Expr] = {}
        for target, expression in other:
            renamed[target] = self.name(expression.xreplace(renamed))
        return renamed[other[-1][0]]

    def with_jacobian(
        self, outputs: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol]
    ) -> tuple["Program", list[list[sp.Expr]]]:
        """A longer program, after which the returned entries are d(output)/d(unknown)."""
        longer = Program()
        slopes = {unknown: {unknown: sp.S.One} for unknown in unknowns}

        def chain(expression: sp.Expr, known_as: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
            branched, total = _as_branches(expression), dict.fromkeys(unknowns, sp.S.Zero)
            for used in (each for each in slopes if each in expression.free_symbols):
                partial = longer.name(_reusing(branched.diff(used), branched, known_as))
                for unknown, slope in slopes[used].items():
                    total[unknown] += partial * slope
            return {unknown: longer.name(slope) for unknown, slope in total.items() if slope != 0}

        for current, expression in self:
            longer.append((current, expression))
            slopes[current] = chain(expression, current)
        rows = [chain(output, output) for output in outputs]
        return longer, [[row.get(unknown, sp.S.Zero) for unknown in unknowns] for row in rows]
