"""Task-oriented dialogue."""
