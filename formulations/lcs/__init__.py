"""Formulations of the longest common subsequence problem."""
