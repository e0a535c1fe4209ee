"""One switch for everything that was computed from an equation."""

import functools
from collections.abc import Callable
from typing import TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., object])

_clearers: list[Callable[[], None]] = []


def cached(function: Function) -> Function:
    """Remember results until an equation is replaced."""
    remembering = functools.lru_cache(maxsize=2048)(function)
    _clearers.append(remembering.cache_clear)
    return cast(Function, remembering)


def forget() -> None:
    """Drop every derivation and compiled function."""
    for clear in _clearers:
        clear()
