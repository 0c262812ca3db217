"""Noun-verb event frames."""
