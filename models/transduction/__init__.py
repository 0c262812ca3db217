"""Rewriting words in another script, which `transliterate`, `hanja` and `mine-names` share."""
