"""Transliteration from graphemes and their phonemes together (Oh and Choi, 2005)."""

from hanlex.models.tasks.transliterate.correspondence.letter_model import Correspondence

__all__ = ["Correspondence"]
