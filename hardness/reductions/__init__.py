"""One file per reduction."""
