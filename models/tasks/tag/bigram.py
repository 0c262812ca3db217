"""Tsai and Chen's Markov bigram tagger, with a confidence in each tag."""

from hanlex.models.tasks.tag.reliable_tagger import ReliableTagger


class BigramTagger(ReliableTagger):
    """`ReliableTagger` with the settings of `configs/tag/bigram.yaml`."""
