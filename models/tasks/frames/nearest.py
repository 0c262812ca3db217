"""The baseline of noun-verb frames: a noun is paired with the nearest verb."""

from hanlex.models.tasks.frames.noun_verb import NounVerb


class Nearest(NounVerb):
    """`NounVerb` with the settings of `configs/frames/nearest.yaml`."""
