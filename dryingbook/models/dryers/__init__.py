"""Whole dryers: their case files, their time stepping, sweeps and design."""
