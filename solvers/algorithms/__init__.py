"""Each problem's algorithms, wrapped as methods."""
