"""Checking DRAT proofs that a formula in CNF has no solution."""
