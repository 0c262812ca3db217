"""Hangul to Hanja, and back."""
