"""The checker of certificates. It needs only the standard library, and computes only in integers.

Read `check.py` first: it says what a certificate claims and when that claim is accepted. `kinds/`
has one module for each kind of argument, and `problems/` one for each problem.
"""
