"""Pronouns, left-out entry words and dialogue services."""
