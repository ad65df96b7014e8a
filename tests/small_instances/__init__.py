"""Small instances of each problem, and slight changes to them, for testing certificates."""
