"""Segmentation, tagging, named entities, chunking, and the methods that feed them."""
