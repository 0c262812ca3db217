"""Writing a name in another script."""
