"""Exact algorithms for choosing diverse strings."""
