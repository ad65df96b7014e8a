"""Results about random strings."""
