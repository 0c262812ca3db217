"""Translating a term by the strings nearest to it in bilingual pages, with anchor texts and chi-square."""

from hanlex.models.tasks.translate_term.term_translator import TermTranslator


class Nearby(TermTranslator):
    """`TermTranslator` with the settings of `configs/translate-term/nearby.yaml`."""
