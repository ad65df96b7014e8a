"""Seeded families of instances, and `generate`."""
