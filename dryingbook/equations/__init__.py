"""The physics, in SymPy only: one module a subject, and `papers` for what the sources print."""

from dryingbook.equations.papers import PAPERS

__all__ = ["PAPERS"]
