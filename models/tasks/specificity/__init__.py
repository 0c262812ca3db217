"""Term specificity."""
