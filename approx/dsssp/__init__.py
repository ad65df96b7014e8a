"""Heuristics for summary trees."""
