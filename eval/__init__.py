"""Tasks, their metrics and significance tests."""
