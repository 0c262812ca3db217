"""Ryu and Choi's term specificity from both a term's words and its modifiers."""

from hanlex.models.tasks.specificity.scorer import Specificity


class Hybrid(Specificity):
    """`Specificity` with the settings of `configs/specificity/hybrid.yaml`."""
