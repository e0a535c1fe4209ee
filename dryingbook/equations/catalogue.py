"""Every equation of the book, by its name in code."""

import importlib
import pkgutil

from dryingbook import equations
from dryingbook.symbolic import Equation


def catalogue() -> dict[str, Equation]:
    """Each equation as `module.name`, and each unnamed step between them under its title."""
    names: dict[Equation, str] = {}
    for found in pkgutil.iter_modules(equations.__path__):
        module = importlib.import_module(f"{equations.__name__}.{found.name}")
        for name, value in vars(module).items():
            if isinstance(value, Equation) and value.module == module.__name__ and name[0] != "_":
                names.setdefault(value, f"{found.name}.{name}")
    waiting = list(names)
    while waiting:
        for parent in waiting.pop().parents:
            if parent not in names:
                names[parent] = f"{parent.title} ({len(names)})"
                waiting.append(parent)
    return {name: equation for equation, name in names.items()}
