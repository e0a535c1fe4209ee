"""Appendix A: each symbol with its meaning, its unit and its names in code."""

from collections.abc import Iterable
from types import ModuleType

from dryingbook.equations import symbols
from dryingbook.explorers.appendices.subjects import subjects, table
from dryingbook.symbolic import Markdown, PhysicalSymbol


def _named_in(module: ModuleType) -> dict[PhysicalSymbol, str]:
    named = list(vars(module).items())
    for name, family in vars(module).items():
        if isinstance(family, tuple) and not name.startswith("_"):
            named += [(f"{name}[{place}]", each) for place, each in enumerate(family)]
    return {
        value: name
        for name, value in reversed(named)
        if isinstance(value, PhysicalSymbol) and value.role in ("variable", "constant")
    }


def _table(listed: Iterable[PhysicalSymbol], names: dict[PhysicalSymbol, str]) -> str:
    def row(each: PhysicalSymbol) -> list[str]:
        code = f"{each.typical:.9g}" if each.is_fixed else f"`{each.name}`"
        return [f"${each.tex}$", each.meaning, each.unit or "–", f"`{names[each]}`", code]

    def alphabetical(each: PhysicalSymbol) -> tuple[str, str]:
        return names[each].lower(), names[each]

    header = ["Symbol", "Meaning", "Unit", "In Python", "Keyword or value"]
    return table(header, map(row, sorted(listed, key=alphabetical)))


def shared_symbols() -> Markdown:
    """The symbols of `dryingbook.equations.symbols`."""
    names = _named_in(symbols)
    return Markdown(_table(names, names))


def subject_symbols() -> Markdown:
    """Each other symbol, under the first subject from which it can be imported."""
    seen, parts = set(_named_in(symbols)), []
    for subject in subjects():
        names = _named_in(subject.module)
        if new := names.keys() - seen:
            parts += [subject.heading, _table(new, names)]
        seen |= new
    return Markdown("\n\n".join(parts))
