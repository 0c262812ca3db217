"""Tsai and Chen's Bayesian classifier of a word's context, with a confidence in each tag."""

from hanlex.models.tasks.tag.reliable_tagger import ReliableTagger


class BayesTagger(ReliableTagger):
    """`ReliableTagger` with the settings of `configs/tag/bayes.yaml`."""
