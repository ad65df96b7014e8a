"""The method table, the back ends and their workers, `solve` and `check`."""
