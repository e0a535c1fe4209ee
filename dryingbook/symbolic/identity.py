"""Deciding whether two expressions are the same."""

import random
from collections.abc import Iterable, Iterator

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from dryingbook.symbolic.symbol import PhysicalSymbol

Point = dict[sp.Symbol, sp.Expr]

DIGITS = 30
# Decimal constants in the equations carry 16 digits, and derivations round them.
TOLERANCE = 1e-11


def sample_points(*expressions: sp.Expr, count: int = 4) -> Iterator[Point]:
    """Seeded points within 10 % of the typical values. Constants keep their values."""
    symbols = sorted(set().union(*(e.atoms(PhysicalSymbol) for e in expressions)), key=str)
    for index in range(count):
        yield {each: sp.Float(_draw(each, index), DIGITS) for each in symbols}


def _draw(each: PhysicalSymbol, index: int) -> float:
    if each.is_fixed:
        return each.typical
    return each.typical * random.Random(f"{each.name} {index}").uniform(0.9, 1.1)


def value_at(expression: sp.Expr, point: Point) -> sp.Expr:
    """The expression at a point, to many digits. Integrals are taken by quadrature."""
    # A function left open stands for any: try an arbitrary smooth one.
    expression = expression.replace(AppliedUndef, lambda *args: 1 + sp.exp(-sp.Add(*args)))
    expression = expression.xreplace({each: point[each] for each in expression.free_symbols})
    return sp.N(sp.S(expression).replace(sp.Integral, _quadrature), DIGITS)


def _quadrature(integrand: sp.Expr, limits: sp.Tuple) -> sp.Expr:
    variable, start, end = limits
    with mpmath.workdps(20):
        return sp.S(mpmath.quad(sp.lambdify(variable, integrand, "mpmath"), [start, end]))


def close(left: Iterable[sp.Expr], right: Iterable[sp.Expr], tolerance: float = TOLERANCE) -> bool:
    """Whether two sums of numbers agree, to a share of the size of their terms."""
    terms = [complex(term) for term in left] + [-complex(term) for term in right]
    return abs(sum(terms)) <= tolerance * sum(map(abs, terms)) < float("inf")


def equal_at(left: sp.Expr, right: sp.Expr, point: Point, tolerance: float = TOLERANCE) -> bool:
    """Whether two expressions agree at one point."""
    sides = ([value_at(term, point) for term in sp.Add.make_args(side)] for side in (left, right))
    return close(next(sides), next(sides), tolerance)


def identical(left: sp.Expr, right: sp.Expr) -> bool:
    """Whether two expressions agree everywhere: by algebra, or else at random points."""
    difference = left - right
    if difference == 0:
        return True
    exact = not difference.has(sp.Float, sp.Integral) and sp.count_ops(difference) < 60
    if exact and sp.cancel(difference) == 0:
        return True
    return all(equal_at(left, right, point) for point in sample_points(left, right))
