"""Exact algorithms in numba, and the brute-force references they are tested against."""
