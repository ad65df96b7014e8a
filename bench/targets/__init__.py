"""The measurements behind the figures in the docs: `python -m seqopt.bench.targets.NAME`."""
