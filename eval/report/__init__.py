"""Scores as one HTML file."""
