"""Choosing among a word's translations."""
