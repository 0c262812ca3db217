"""Sense induction by clustering the contexts of a word's occurrences."""

from hanlex.models.tasks.senses.induction import Induction


class ContextClusters(Induction):
    """`Induction` with the settings of `configs/senses/contexts.yaml`."""
