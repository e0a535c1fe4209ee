"""Equations as pages: the mathematics, its derivation, its misprints and its symbols."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from dryingbook.symbolic import lines
from dryingbook.symbolic.algebra import Relation
from dryingbook.symbolic.printer import EngineersPrinter
from dryingbook.symbolic.symbol import PhysicalSymbol

if TYPE_CHECKING:
    from dryingbook.symbolic.equation import Equation
    from dryingbook.symbolic.printed import Printed


def latex(expression: Any, **_: object) -> str:
    """LaTeX for an expression or a relation, on several lines if it is long."""
    sides = expression if isinstance(expression, Relation) else [expression]
    return lines.fitted(" = ".join(map(EngineersPrinter().doprint, sides)))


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
