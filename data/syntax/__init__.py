"""Constituency trees: reading, writing and transforming them."""
