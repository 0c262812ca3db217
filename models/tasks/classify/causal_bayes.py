"""Naive Bayes whose features may depend on each other."""

from hanlex.models.tasks.classify.bayes import Bayes


class CausalBayes(Bayes):
    """`Bayes` with the settings of `configs/classify/causal-bayes.yaml`."""
