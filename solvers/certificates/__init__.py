"""Finding each problem's certificates. Finding may be clever, since checking is not."""
