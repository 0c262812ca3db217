"""Pronoun resolution."""
