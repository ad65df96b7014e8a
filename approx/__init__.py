"""Approximation algorithms and heuristics."""
