"""Faults in the parts that methods share, for solvers/test_faults.py.

`planting` is the machinery. The other modules are the catalogue: each lists some problems' faults.
"""
