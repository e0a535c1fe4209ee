"""From balances to code: one implicit time step of one well-mixed part of a dryer.

SymPy replaces each derivative by a backward difference, forms the Jacobian, eliminates it by
Gauss and writes the Newton step out as straight-line code. The stored amounts and the flows that
leave are moved by that same linear step, so the balances hold even before Newton has converged.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from dryingbook.equations import differences
from dryingbook.equations.differences import Z_before, Z_new, Z_now, dt, dt_before
from dryingbook.equations.symbols import t
from dryingbook.symbolic import Equation, cached, compile_function, d
from dryingbook.symbolic.numeric import Backend, with_constants
from dryingbook.symbolic.program import Program
from dryingbook.symbolic.symbol import SYMBOLS

#: A cell at one time: its unknowns, stores and outflows, and last the size of its Newton step.
Level = Sequence[Any]
SIZE = -1  #: the place of that size
Values = Mapping[sp.Symbol, Any]


class Weights(NamedTuple):
    """The slope of a stored amount is new × its new value + now × ... + before × ..."""

    new: Any
    now: Any
    before: Any
    lean: Any  #: the share of the last change that is added to the first guess


_WEIGHTS = Weights(*sp.symbols("weight_new weight_now weight_before lean", real=True))


@cached
def difference_weights(second_order: bool) -> Callable[..., Any]:
    """The first three weights, as a function of this time step and the one before."""
    slope = (differences.second_order if second_order else differences.backward_euler).rhs
    return compile_function([dt, dt_before], [slope.diff(z) for z in (Z_new, Z_now, Z_before)])


class Cell:
    """Balances, paired in order with the unknowns that they chiefly fix.

    `program` computes all else that the balances name. `inflows` change from step to step, and
    `outflows` are passed on. `scales` gives, for each unknown that enters nonlinearly, the factor
    that makes its changes comparable with kelvins. `kinks` are unknowns whose sign matters.
    """

    def __init__(
        self,
        balances: Mapping[sp.Symbol, Equation],
        program: Program,
        *,
        inflows: Sequence[sp.Symbol],
        outflows: Sequence[sp.Symbol],
        scales: Mapping[sp.Symbol, sp.Expr],
        kinks: Sequence[sp.Symbol] = (),
    ) -> None:
        self.unknowns, self.balances = list(balances), list(balances.values())
        self.program, self.inflows, self.scales, self.kinks = program, inflows, scales, kinks
        names = {s.name for balance in self.balances for s in balance.lhs.free_symbols}
        self.stores = [SYMBOLS[n[2:]] for n in sorted(names - {"d_time"}) if n.startswith("d_")]
        self.carried = list(dict.fromkeys([*self.unknowns, *self.stores, *outflows]))
        self.place = {each: index for index, each in enumerate(self.carried)}
        self._compiled: dict[Any, Any] = {}

    @cached_property
    def _newton(self) -> tuple[Program, Program, list[list[sp.Symbol]], list[sp.Expr]]:
        latest, now, before = (
            [sp.Symbol(f"{age}_{name}", real=True) for name in (*self.carried, "size")]
            for age in ("latest", "now", "before")
        )
        step, slopes = Program(), {d(t): sp.S.One}
        for k, unknown in enumerate(self.unknowns):
            lean = _WEIGHTS.lean * (now[k] - before[k]) if unknown in self.scales else 0
            step.append((unknown, latest[k] + lean))
        guesses = Program(step)
        step = Program(self.program)
        for store in self.stores:
            past = (
                _WEIGHTS.now * now[self.place[store]] + _WEIGHTS.before * before[self.place[store]]
            )
            slopes[d(store)] = _WEIGHTS.new * store + step.name(past)
        residuals = [step.name((b.lhs - b.rhs).xreplace(slopes)) for b in self.balances]
        changing = [*self.unknowns, *self.inflows, *_WEIGHTS, *now, *before]
        step = Program(
            (s, with_constants(e)) for s, e in step.needed_for([*residuals, *self.carried])
        )
        setup, step = step.split(changing)
        step = step.in_small_steps()

        step, rows = step.with_jacobian([*residuals, *self.carried], self.unknowns)
        jacobian, tangents = rows[: len(residuals)], rows[len(residuals) :]
        excess = dict(zip(self.unknowns, step.solve(jacobian, residuals), strict=True))
        moved = {
            each: step.name(
                each - sum(s * excess[u] for s, u in zip(row, self.unknowns, strict=True))
            )
            for each, row in zip(self.carried, tangents, strict=True)
        }
        sizes = [step.name(setup.name(scale) * excess[u]) ** 2 for u, scale in self.scales.items()]
        sizes += [sp.Piecewise((1, each * moved[each] < -1e-12), (0, True)) for each in self.kinks]
        results = [*moved.values(), sp.Add(*sizes)]
        step = Program([*guesses, *step]).needed_for(results).with_shared_powers()
        return setup, step, [latest, now, before], results

    def stepper(self, backend: Backend) -> Callable[..., Level]:
        """One Newton step: (latest, now, before, inflows, weights, constants) to a new level."""
        if backend not in self._compiled:
            _, step, levels, results = self._newton
            inputs = [*levels, list(self.inflows), list(_WEIGHTS), self._constants]
            self._compiled[backend] = compile_function(inputs, results, backend, step)
        function: Callable[..., Level] = self._compiled[backend]
        return function

    @cached_property
    def _constants(self) -> list[sp.Symbol]:
        _, step, levels, results = self._newton
        passed = {*self.inflows, *_WEIGHTS, *(each for level in levels for each in level)}
        return [each for each in step.inputs(results) if each not in passed]

    def constants(self, values: Values) -> list[Any]:
        """The last argument of the stepper, from the value of each parameter."""
        return self._run(self._newton[0], tuple(self._constants), values)

    def observe(self, wanted: Sequence[sp.Symbol], level: Level, values: Values) -> list[Any]:
        """Anything that the program names, computed afresh from a level's unknowns alone."""
        state = dict(zip(self.unknowns, level, strict=False))
        return self._run(self.program, tuple(wanted), {**values, **state})

    def level(self, state: Values, values: Values) -> list[Any]:
        """The level to start from, given each unknown."""
        unknowns = [state[each] for each in self.unknowns]
        return [*self.observe(self.carried, unknowns, values), 0.0]

    def _run(self, program: Program, wanted: tuple[sp.Symbol, ...], values: Values) -> list[Any]:
        if wanted not in self._compiled:
            needed = program.needed_for(wanted)
            inputs = needed.inputs(wanted)
            self._compiled[wanted] = inputs, compile_function(inputs, wanted, program=needed)
        inputs, function = self._compiled[wanted]
        # One run keeps to Python's floats, which are several times faster than NumPy's.
        results = function(*(values[each] for each in inputs))
        return [each if getattr(each, "ndim", 0) else float(each) for each in results]
