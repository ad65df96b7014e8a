"""Exact algorithms for summary trees."""
