"""Formulations for summary trees."""
