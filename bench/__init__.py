"""Benchmarks: suites, the runner, the store and the report."""
