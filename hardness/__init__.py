"""Reductions that map solutions back, and families of instances with known answers."""
