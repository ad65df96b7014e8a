"""Solver-neutral models. Nothing here imports a solver library."""
