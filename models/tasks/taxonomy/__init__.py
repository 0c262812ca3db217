"""Building a taxonomy of terms."""
