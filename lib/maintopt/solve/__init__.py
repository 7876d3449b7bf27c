"""Solvers, which choose among actions without knowing any reliability model."""
