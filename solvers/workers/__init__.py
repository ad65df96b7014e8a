"""Worker processes: one solver library each, kept warm, and killed when they overrun."""
