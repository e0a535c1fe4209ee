"""Equations as typeset mathematics."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from dryingbook.symbolic.algebra import Relation
from dryingbook.symbolic.symbol import PhysicalSymbol

if TYPE_CHECKING:
    from dryingbook.symbolic.equation import Equation
    from dryingbook.symbolic.printed import Printed


class _Typeset(sp.Symbol):  # type: ignore[misc]
    """A piece of finished LaTeX that SymPy will not rearrange."""

    def _latex(self, printer: object) -> str:
        return str(self.name)


class _EngineersPrinter(LatexPrinter):  # type: ignore[misc]
    """Leads a sum with a positive term, and writes ln, arctan and exp(...) as on a blackboard."""

    def _as_ordered_terms(self, expr: sp.Add, order: object = None) -> list[sp.Expr]:
        terms = list(expr.as_ordered_terms())
        if terms[-1].is_Number and terms[-1] == 1:
            terms.insert(0, terms.pop())
        lead = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
        return [lead, *(term for term in terms if term is not lead)]

    def _print_Mul(self, expr: sp.Expr) -> str:
        if expr.args[0].is_Number and expr.args[-1].is_Number:  # left unevaluated on purpose
            return str(super()._print_Mul(expr))
        # Logarithms, integrals and long brackets follow the fraction instead of topping it.
        factors = self._gather_powers(expr.args)
        trailing = [each for each in factors if _is_tall(each)]
        front = sp.Mul(*(each for each in factors if each not in trailing))
        if not trailing:
            return str(super()._print_Mul(expr))
        lead = {1: "", -1: "-"}.get(front) if front.is_Integer else None
        if lead is None:
            lead = self.parenthesize(front, 45) if front.is_Add else self._print(front)
        tail = [
            self.parenthesize(each, 45) if each.is_Add else self._print(each) for each in trailing
        ]
        return r" \, ".join(filter(None, [lead, *tail]))

    def _gather_powers(self, factors: tuple[sp.Expr, ...]) -> list[sp.Expr]:
        """SymPy splits (a b/c)^0.8 into three powers. Put them under one bracket again."""
        groups: dict[sp.Expr, list[sp.Expr]] = {}
        for each in factors:
            fractional = each.is_Pow and each.exp.is_Number and not each.exp.is_Integer
            groups.setdefault(abs(each.exp) if fractional else sp.S.One, []).append(each)
        gathered = groups.pop(sp.S.One, [])
        for power, members in groups.items():
            base = sp.Mul(*(member.base ** sp.sign(member.exp) for member in members))
            bracket = rf"\left({self._print(base)}\right)^{{{_exponent(power)}}}"
            gathered += members if len(members) == 1 else [_Typeset(bracket)]
        return gathered

    def _print_Pow(self, expr: sp.Pow) -> str:
        if not (expr.exp.is_Rational and expr.exp > 0 and expr.exp.q > 2):
            return str(super()._print_Pow(expr))
        return f"{{{self.parenthesize(expr.base, 60)}}}^{{{_exponent(expr.exp)}}}"

    def _print_ExpBase(self, expr: sp.exp, exp: str | None = None) -> str:
        return str(self._do_exponent(rf"\exp\left({self._print(expr.args[0])}\right)", exp))

    def _print_Float(self, expr: sp.Float) -> str:
        digits, _, power = f"{float(expr):.9g}".partition("e")
        return rf"{digits} \times 10^{{{int(power)}}}" if power else digits

    def _print_Integral(self, expr: sp.Integral) -> str:
        if len(expr.limits) != 1 or len(expr.limits[0]) != 3:
            return str(super()._print_Integral(expr))
        variable, start, end = map(self._print, expr.limits[0])
        top, bottom = sp.fraction(expr.function)
        step = rf"\mathrm{{d}}{variable}"
        if top == 1 and bottom != 1:
            body = rf"\frac{{{step}}}{{{self._print(bottom)}}}"
        else:
            body = rf"{self.parenthesize(expr.function, 45) if expr.function != 1 else ''}\,{step}"
        return rf"\int_{{{start}}}^{{{end}}} {body}"


def _is_tall(factor: sp.Expr) -> bool:
    long_bracket = factor.is_Add and (factor.has(sp.log, sp.atan) or sp.count_ops(factor) > 9)
    return long_bracket or isinstance(factor, (sp.Function, sp.Integral, _Typeset))


def _exponent(power: sp.Number) -> str:
    return f"{float(power):g}" if power.is_Float or 10**5 % power.q == 0 else str(power)


def latex(expression: Any, **_: object) -> str:
    """LaTeX for an expression or a relation."""
    if isinstance(expression, Relation):
        return f"{latex(expression.lhs)} = {latex(expression.rhs)}"
    settings = {"ln_notation": True, "inv_trig_style": "full", "mul_symbol": r"\,"}
    return str(_EngineersPrinter(settings).doprint(expression))


@dataclass(frozen=True)
class Markdown:
    """Text that a notebook shows typeset."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.text


def _display(relation: Relation) -> str:
    return f"$$\n{latex(relation)}\n$$"


def page(equation: "Equation") -> str:
    """An equation with its derivation, its range and what the papers print."""
    labels = ", ".join(f"`{entry.label}`" for entry in equation.printed)
    parts = [f"**{equation.title}** ({equation.kind}{'; ' + labels if labels else ''})"]
    first, *later = equation.history()
    if later:
        parts.append(f"Start from *{equation.parents[0].title}*.")
    parts.append(_display(first))
    for step, relation in zip(equation.steps, later, strict=True):
        parts += [step.why, _display(relation)]
    parts += [
        f"Holds for ${each.tex}$ from {low:g} to {each.show(high)}."
        for each, (low, high) in equation.ranges.items()
    ]
    if equation.source:
        parts.append(f"Source: {equation.source}.")
    parts += [erratum(entry) for entry in equation.printed if entry.status != "agrees"]
    return "\n\n".join(parts)


def erratum(entry: "Printed") -> str:
    """A misprint beside its correction and its cost, or the mark of a reconstruction."""
    if entry.form is None:
        return f"**Reconstructed: `{entry.label}`.** {entry.note}"
    return "\n\n".join(
        [
            f"**Misprint in `{entry.label}`.** The paper prints, in its own letters,",
            _display(entry.form),
            "where the book has",
            _display(entry.equation.relation),
            f"{entry.note} {entry.cost()}",
        ]
    )


def legend(symbols: Iterable[PhysicalSymbol]) -> Markdown:
    """A table of symbols."""
    rows = ["| Symbol | Meaning | Unit | Keyword or value |", "|---|---|---|---|"]
    for each in sorted(symbols, key=lambda each: each.rank):
        if each.role != "unit":
            code = f"{each.typical:.9g}" if each.is_fixed else f"`{each.name}`"
            rows.append(f"| ${each.tex}$ | {each.meaning} | {each.unit or '–'} | {code} |")
    return Markdown("\n".join(rows))
