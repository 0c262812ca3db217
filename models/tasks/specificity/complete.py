"""The recommended measure of term specificity. Its config selects the parts that it combines."""

from hanlex.models.tasks.specificity.scorer import Specificity


class Complete(Specificity):
    """`Specificity` with the settings of `configs/specificity/complete.yaml`."""
