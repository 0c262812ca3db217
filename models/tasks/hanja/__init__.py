"""Converting between Hangul and Hanja."""
