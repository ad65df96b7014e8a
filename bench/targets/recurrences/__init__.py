"""Recurrences beside didppy: `python -m seqopt.bench.targets.recurrences`."""
