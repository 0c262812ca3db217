"""Ryu and Choi's term specificity from the variety of a term's modifiers."""

from hanlex.models.tasks.specificity.scorer import Specificity


class Contextual(Specificity):
    """`Specificity` with the settings of `configs/specificity/contextual.yaml`."""
