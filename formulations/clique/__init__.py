"""Formulations of maximum clique."""
