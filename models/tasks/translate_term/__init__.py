"""Translating terms from pages in two languages."""
