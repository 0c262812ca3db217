"""The baseline of noun-verb frames: each verb is paired with the nearest noun."""

from hanlex.models.tasks.frames.noun_verb import NounVerb


class Nearest(NounVerb):
    """`NounVerb` with the settings of `configs/frames/nearest.yaml`."""
