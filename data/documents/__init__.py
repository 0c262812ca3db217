"""Whole documents: their terms, labels, collections and queries."""
