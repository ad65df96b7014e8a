"""Proved lower bounds on the Chvátal-Sankoff constants."""
