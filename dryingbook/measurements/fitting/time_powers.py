"""The power of time in the unit of each parameter, read off the model's formula."""

from collections.abc import Sequence

import sympy as sp


def time_powers(
    formula: sp.Expr, time: sp.Symbol, parameters: Sequence[sp.Symbol], result: int = 0
) -> list[sp.Expr] | None:
    """The powers that leave `formula` in time^`result`, or None if no powers do.

    Examples
    --------
    >>> k, n, t = sp.symbols("k n t")
    >>> time_powers(sp.exp(-k * t**n), t, [k, n])
    [-n, 0]
    """
    unknown = {each: sp.Dummy() for each in parameters}
    known = {time: sp.S.One} | unknown
    must_vanish: set[sp.Expr] = set()

    def power_of(part: sp.Basic) -> sp.Expr:
        if not part.args:
            return known.get(part, sp.S.Zero)
        if isinstance(part, sp.Piecewise):
            for _, condition in part.args:
                power_of(condition)
            return shared([value for value, _ in part.args])
        if part.is_Mul:
            return sp.Add(*map(power_of, part.args))
        if part.is_Pow:
            must_vanish.add(power_of(part.exp))
            return power_of(part.base) * part.exp
        if part.is_Relational or isinstance(part, (sp.Add, sp.Max, sp.Min, sp.Abs)):
            return shared(part.args)
        must_vanish.update(map(power_of, part.args))
        return sp.S.Zero

    def shared(parts: Sequence[sp.Basic]) -> sp.Expr:
        first, *others = [power_of(each) for each in parts if each != 0] or [sp.S.Zero]
        must_vanish.update(other - first for other in others)
        return first

    must_vanish.add(power_of(formula) - result)
    for solution in sp.linsolve(list(must_vanish), list(unknown.values())):
        powers = [each.xreplace(dict.fromkeys(unknown.values(), sp.S.Zero)) for each in solution]
        return None if any(each.has(time) for each in powers) else powers
    return None
