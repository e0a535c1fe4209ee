"""Solvers, and the objects that users hold. Every formula comes from `equations`."""
