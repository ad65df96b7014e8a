"""Exact algorithms for the longest common subsequence."""
