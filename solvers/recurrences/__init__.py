"""A declared dynamic program as methods: its searches, and its flow on every back end."""
