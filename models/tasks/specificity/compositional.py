"""Ryu and Choi's term specificity from the words that a term is made of."""

from hanlex.models.tasks.specificity.scorer import Specificity


class Compositional(Specificity):
    """`Specificity` with the settings of `configs/specificity/compositional.yaml`."""
