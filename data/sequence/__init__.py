"""Sentences with tokens and spans: their files, their analyzers, and their features as arrays."""
