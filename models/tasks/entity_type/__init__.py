"""Giving names their entity types."""
