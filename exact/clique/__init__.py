"""Exact algorithms for cliques."""
