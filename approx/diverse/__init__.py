"""Diverse strings when K is too large for the DPs."""
