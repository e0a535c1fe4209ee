"""Stepping through time. The same code runs one design on floats, or many on arrays."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from dryingbook.models.dryers.cell import SIZE, Level, Weights, difference_weights

#: Newton stops when the squared size of its step, in K², is below this. What it leaves is of the
#: order of that square: far less than the error of the time step.
TOLERANCE = 0.5
_LONGEST_MOVE = 8.0  # K, as the root mean square over the cells
_ITERATIONS = 80
# A phase starts with a jump, so its first steps are short.
_FIRST_STEP, _GROWTH = 1 / 16, 1.5
# Fruit's rate bends most while it is fresh, so a step that is left to us eases up to its full size.
_EASING_FROM, _EASING = 0.2, 1.07
_FOREVER = 5000 * 3600  # s


class State(NamedTuple):
    """A dryer at one time."""

    time: Any
    cells: list[Level]
    totals: list[Any]  #: each flow across the boundary, added up
    flows: list[Any]  #: those flows now, and then what else the dryer reports
    hottest: Any  #: the highest temperature of the product so far


#: (constants, now, before, weights) to (cells, flows, hottest)
Step = Callable[[Any, State, State, Weights], tuple[list[Level], list[Any], Any]]


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    """`numpy.where`, without its cost on plain numbers."""
    if condition is True:
        return then
    if condition is False:
        return otherwise
    return np.where(condition, then, otherwise)[()]


def some(condition: Any) -> bool:
    """Whether the condition holds for any design."""
    return condition is True or (condition is not False and bool(condition.any()))


def converge(
    newton: Callable[[Sequence[Level], Weights], list[Level]],
    start: Sequence[Level],
    weights: Weights,
    tolerance: float,
    first: list[Level] | None = None,
) -> list[Level]:
    """Repeat a Newton step on some cells. A design that does not settle becomes NaN.

    `first` is the result of the first step, if that has been taken.
    """
    for count in range(_ITERATIONS):
        levels = first if first and not count else newton(start, weights)
        size = sum(level[SIZE] for level in levels)
        if not some(size > tolerance):
            return levels
        # Long steps overshoot, and full ones can hop back and forth across a kink.
        move = (size / len(levels)) ** 0.5 + 1e-300
        share = where(move > _LONGEST_MOVE, _LONGEST_MOVE / move, 1.0)
        share = share * (1.0 if count < 8 else 0.5 if count < 30 else 0.2)
        start = levels if not some(share < 1) else blend(start, levels, share)
        weights = weights._replace(lean=0.0)
    return [[where(size > tolerance, np.nan, each) for each in level] for level in levels]


def _leaves(tree: Any) -> Iterator[Any]:
    if isinstance(tree, (list, tuple)):
        for branch in tree:
            yield from _leaves(branch)
    else:
        yield tree


def _mapped(function: Callable[..., Any], *trees: Any) -> Any:
    first = trees[0]
    if not isinstance(first, (list, tuple)):
        return function(*trees)
    branches = [_mapped(function, *parts) for parts in zip(*trees, strict=True)]
    return type(first)(*branches) if hasattr(first, "_fields") else branches


def blend(old: Any, new: Any, share: Any) -> Any:
    """The point that lies a share of the way from one state to another."""
    return _mapped(lambda first, last: first + share * (last - first), old, new)


def _select(tree: Any, chosen: Any) -> Any:
    return _mapped(lambda leaf: leaf[chosen] if isinstance(leaf, np.ndarray) else leaf, tree)


def march(
    step: Step,
    constants: Any,
    start: State,
    *,
    until: Any,
    longest: Any,
    second_order: bool,
    left: Callable[[Any, State], Any] = lambda constants, state: 1.0,
    eased: bool,
    give_up: bool = False,
    history: list[State] | None = None,
) -> State:
    """Step to the time `until`, or to the moment between steps at which `left` falls to zero.

    Each design keeps its own clock, and leaves the arrays when it is done. With `give_up`, so does
    one that has come most of the way and has all but stopped.
    """
    many = isinstance(start.time, np.ndarray)
    result = _mapped(lambda leaf: np.full(start.time.shape, leaf), start) if many else start
    running = np.arange(np.size(start.time))
    now = before = start
    share, last, count = _FIRST_STEP, longest, 0
    remaining = left(constants, now)
    nearly, stalled = remaining / 2 if give_up else 0.0, False
    euler, chosen = difference_weights(False), difference_weights(second_order)
    while True:
        going = (until - now.time > 1e-6 * longest) & (remaining > 1e-12)
        going = where(stalled, False, going)
        if not many and not going:
            return _arrival(before, now, left(constants, before), remaining)
        if many and not going.all():
            done, stay = np.flatnonzero(~going), np.flatnonzero(going)
            ended = _arrival(*_select((before, now, left(constants, before), remaining), done))
            for into, leaf in zip(_leaves(result), _leaves(ended), strict=True):
                into[running[done]] = leaf
            if not stay.size:
                return State(*result)
            own = running, constants, now, before, until, longest, last, remaining, nearly
            running, constants, now, before, until, longest, last, remaining, nearly = _select(
                own, stay
            )
        size, gap = share * longest, until - now.time
        this = where(size < gap, size, gap)
        new, at_now, at_before = (chosen if count else euler)(this, last)
        weights = Weights(new, at_now, at_before, this / last if count > 1 else 0.0)
        cells, flows, hottest = step(constants, now, before, weights)
        totals = [
            (flow - at_now * total - at_before * earlier) / new
            for flow, total, earlier in zip(flows, now.totals, before.totals, strict=False)
        ]
        # A step that failed has no time, and so ends its design's march.
        time = now.time + this + 0 * cells[-1][0]
        before, now = (
            now,
            State(time, cells, totals, flows, where(hottest > now.hottest, hottest, now.hottest)),
        )
        was, remaining = remaining, left(constants, now)
        stalled = (remaining < nearly) & ((was - remaining) * _FOREVER < remaining * this)
        share = min(1.0, share * (_EASING if eased and share > _EASING_FROM else _GROWTH))
        last, count = this, count + 1
        if history is not None:
            history.append(now if remaining >= 0 else _arrival(before, now, was, remaining))


def _arrival(before: State, now: State, was: Any, remaining: Any) -> State:
    """The state at which what was left to do came to zero, or else the last state."""
    passed = (remaining < 0) & (was > remaining)
    if not some(passed):
        return now
    state: State = blend(before, now, where(passed, was / where(passed, was - remaining, 1.0), 1.0))
    return state
