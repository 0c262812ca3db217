"""Telling is-a links from other category links."""
