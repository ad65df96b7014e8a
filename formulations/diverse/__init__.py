"""Formulations for choosing diverse strings."""
