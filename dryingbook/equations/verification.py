"""Proving the whole book."""

from dataclasses import dataclass

from dryingbook.equations.catalogue import catalogue
from dryingbook.equations.papers import PAPERS
from dryingbook.symbolic import Equation
from dryingbook.symbolic.proof import faults


@dataclass(frozen=True)
class PaperRow:
    """One numbered equation of a paper. It is `ok` only if all that it rests on is too."""

    label: str
    equation: str
    title: str
    kind: str
    status: str
    ok: bool
    faults: list[str]


@dataclass(frozen=True)
class Verification:
    """A row for each paper's label, and the faults of any equation, printed or not."""

    ok: bool
    equations: int
    derived: int
    papers: list[PaperRow]
    faults: dict[str, list[str]]


def verify() -> Verification:
    """Prove each derivation, check all dimensions, and hold each equation against its prints."""
    names = {equation: name for name, equation in catalogue().items()}
    found = {equation: faults(equation) for equation in names}

    def unsound(equation: Equation) -> bool:
        return bool(found[equation]) or any(map(unsound, equation.parents))

    rows = []
    for entry in (entry for paper in PAPERS.values() for entry in paper.entries):
        equation = entry.equation
        wrong = found[equation] + faults(entry)
        wrong += [f"it rests on {names[p]}, which fails" for p in equation.parents if unsound(p)]
        rows.append(
            PaperRow(
                entry.label,
                names[equation],
                equation.title,
                equation.kind,
                entry.status,
                not wrong,
                wrong,
            )
        )
    failed = {names[equation]: wrong for equation, wrong in found.items() if wrong}
    derived = sum(equation.kind == "derived" for equation in names)
    return Verification(
        not failed and all(row.ok for row in rows), len(names), derived, rows, failed
    )
