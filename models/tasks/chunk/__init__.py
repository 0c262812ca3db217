"""Phrase chunking."""
