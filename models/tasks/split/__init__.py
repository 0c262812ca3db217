"""Splitting long sentences."""
