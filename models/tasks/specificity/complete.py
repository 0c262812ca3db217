"""The recommended term specificity: word frequencies and modifiers combined, with a value for every term."""

from hanlex.models.tasks.specificity.scorer import Specificity


class Complete(Specificity):
    """`Specificity` with the settings of `configs/specificity/complete.yaml`."""
