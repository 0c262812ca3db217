"""Bilingual collocations."""
