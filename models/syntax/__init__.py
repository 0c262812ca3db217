"""The rule file that `parse` and `split` share."""
