"""English to Korean by pronunciation and contextual rules (Oh and Choi, 2002)."""

from hanlex.models.tasks.transliterate.rules.rule_transliterator import Rules

__all__ = ["Rules"]
