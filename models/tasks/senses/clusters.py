"""Sense induction by clustering a word's collocations, as Shin and Choi do."""

from hanlex.models.tasks.senses.induction import Induction


class CollocationClusters(Induction):
    """`Induction` with the settings of `configs/senses/clusters.yaml`."""
