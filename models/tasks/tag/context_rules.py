"""Tsai and Chen's context-rule tagger, with a confidence in each tag."""

from hanlex.models.tasks.tag.reliable_tagger import ReliableTagger


class ContextRuleTagger(ReliableTagger):
    """`ReliableTagger` with the settings of `configs/tag/context-rules.yaml`."""
