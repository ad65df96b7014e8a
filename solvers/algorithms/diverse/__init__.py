"""The methods for `diverse-lcs` and `diverse-set`."""
