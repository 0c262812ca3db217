"""Errors, limits, result records, safe writing and extras. Nothing here is about language."""
