"""The searches for a declared dynamic program. They all maximise: a cost is a negative gain."""
