"""Translating a term by the strings that stand nearest to it in pages of two languages."""

from hanlex.models.tasks.translate_term.term_translator import TermTranslator


class Nearby(TermTranslator):
    """`TermTranslator` with the settings of `configs/translate-term/nearby.yaml`."""
