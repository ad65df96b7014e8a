"""Sets of equally long strings, held as layered graphs."""
