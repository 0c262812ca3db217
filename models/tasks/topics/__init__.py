"""The topics of a set of papers."""
