"""The dimensions of expressions, from the units of their symbols."""

import functools
from typing import Any

import sympy as sp

from dryingbook.symbolic.symbol import PhysicalSymbol

BASES = {"[mass]": "kg", "[length]": "m", "[time]": "s", "[temperature]": "K", "[substance]": "mol"}
Dimension = tuple[sp.Rational, ...]
NONE: Dimension = (sp.S.Zero,) * len(BASES)


class DimensionError(ValueError):
    """An expression adds, compares or takes a function of quantities that do not fit."""


@functools.cache
def _registry() -> Any:
    import pint  # Slow to load, and only checks need it.

    return pint.UnitRegistry()


@functools.cache
def parse_unit(text: str) -> tuple[float, Dimension]:
    """The size of a unit in SI, and its powers of the base units. °C counts as a difference."""
    one = _registry().Quantity(1, text.replace("°C", "K")).to_base_units()
    return float(one.magnitude), tuple(sp.Integer(one.dimensionality[base]) for base in BASES)


def describe(powers: Dimension) -> str:
    """A dimension in base units, such as 'kg m^-2 s^-1'."""
    pairs = zip(BASES.values(), powers, strict=True)
    return " ".join(u if p == 1 else f"{u}^{p}" for u, p in pairs if p) or "a pure number"


def dimension(expression: sp.Expr) -> Dimension:
    """The dimension of an expression. Raises `DimensionError` if it has none."""
    if isinstance(expression, PhysicalSymbol):
        size, powers = parse_unit(expression.unit)
        stated = expression.typical if expression.role == "unit" else 1
        if abs(size / stated - 1) > 1e-6:
            raise DimensionError(f"{expression.unit} is {size:g} SI units, not {stated:g}")
        return powers
    if expression.is_number:
        return NONE
    if expression.is_Mul:
        return _product(*expression.args)
    if isinstance(expression, sp.Integral):
        ((variable, *limits),) = expression.limits
        common_dimension(variable, *limits)
        return _product(expression.function, variable)
    if expression.is_Pow and expression.exp.is_number:
        power = sp.nsimplify(expression.exp, rational=True)
        return tuple(each * power for each in dimension(expression.base))
    if isinstance(expression, sp.Piecewise):
        for _, condition in expression.args:
            if condition.is_Relational:
                common_dimension(*condition.args)
        return common_dimension(*(value for value, _ in expression.args))
    if isinstance(expression, (sp.Add, sp.Max, sp.Min, sp.Abs)):
        return common_dimension(*expression.args)
    for argument in expression.args:
        if (powers := dimension(argument)) != NONE:
            raise DimensionError(f"{argument} must be a pure number but is in {describe(powers)}")
    return NONE


def common_dimension(*expressions: sp.Expr) -> Dimension:
    """The dimension that several expressions share. Zero fits any."""
    first, *others = [each for each in expressions if each != 0] or [sp.S.Zero]
    powers = dimension(first)
    for other in others:
        if (theirs := dimension(other)) != powers:
            raise DimensionError(
                f"{first} ({describe(powers)}) does not match {other} ({describe(theirs)})"
            )
    return powers


def _product(*factors: sp.Expr) -> Dimension:
    return tuple(sum(powers) for powers in zip(*map(dimension, factors), strict=True))


def dimension_matrix(symbols: list[PhysicalSymbol]) -> sp.Matrix:
    """A row for each base unit and a column for each symbol."""
    return sp.Matrix([dimension(each) for each in symbols]).T


def exponent_matrix(groups: list[sp.Expr], symbols: list[PhysicalSymbol]) -> sp.Matrix:
    """A row for each product of powers, holding the power of each symbol in it."""
    return sp.Matrix([[group.as_powers_dict()[each] for each in symbols] for group in groups])
