"""Statistics, charts and the HTML page of a benchmark."""
