"""Bernoulli naive Bayes over selected words: the first step of Fan, Sun, Choi and Zhang's classifier alone."""

from hanlex.models.tasks.classify.bayes import Bayes


class NaiveBayes(Bayes):
    """`Bayes` with the settings of `configs/classify/naive-bayes.yaml`."""
