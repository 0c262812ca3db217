"""Restoring omitted entry words."""
