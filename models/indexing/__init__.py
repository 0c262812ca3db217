"""A search index that can change: on disk, in NumPy, and without torch."""
