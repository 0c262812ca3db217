"""Fan, Sun, Choi and Zhang's two steps: a second classifier decides the texts that the first is unsure of."""

from hanlex.models.tasks.classify.bayes import Bayes


class TwoStep(Bayes):
    """`Bayes` with the settings of `configs/classify/two-step.yaml`."""
