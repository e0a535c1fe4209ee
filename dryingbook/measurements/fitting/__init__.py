"""Fitting thin-layer models to drying runs, and saying how far the fits can be trusted."""
