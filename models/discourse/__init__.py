"""Anaphora, ellipsis and dialogue."""
