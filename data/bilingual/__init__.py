"""Parallel text, mixed-language pages, and words with their arguments."""
