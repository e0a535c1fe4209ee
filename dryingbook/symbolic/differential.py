"""The step that takes the total differential of a relation."""

import sympy as sp

from dryingbook.symbolic.algebra import Relation
from dryingbook.symbolic.identity import close, sample_points, value_at
from dryingbook.symbolic.steps import Step
from dryingbook.symbolic.symbol import PhysicalSymbol, d


class Differentiate(Step):
    """Let some symbols change a little, and hold the others."""

    def __init__(self, why: str, *changing: PhysicalSymbol) -> None:
        self.why, self.changing = why, changing

    def apply(self, before: Relation) -> Relation:
        return Relation(*(sum(side.diff(x) * d(x) for x in self.changing) for side in before))

    def holds(self, before: Relation, after: Relation) -> bool:
        hair = sp.Rational(1, 10**13)
        for point in sample_points(*before, *after, *self.changing, *map(d, self.changing)):
            moved = point | {x: point[x] + hair * point[d(x)] for x in self.changing}
            for old, new in zip(before, after, strict=True):
                change = (value_at(old, moved) - value_at(old, point)) / hair
                if not close([change], [value_at(new, point)]):
                    return False
        return True
