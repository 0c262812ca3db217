"""Analyzers: tokens, tags, lemmas and dependency links for raw text."""
