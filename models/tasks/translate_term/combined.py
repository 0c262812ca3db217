"""Translating a term by Lu, Chien and Lee's combination of anchor texts, chi-square and context vectors."""

from hanlex.models.tasks.translate_term.term_translator import TermTranslator


class Combined(TermTranslator):
    """`TermTranslator` with the settings of `configs/translate-term/combined.yaml`."""
