"""Reductions with the ways back, and families of instances with known answers."""
