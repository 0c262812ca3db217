"""Transliteration and Hanja: names, sounds, readings and the rules between them."""
