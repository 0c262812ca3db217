"""A pretrained encoder, which also cuts the words of unspaced scripts."""

from hanlex.models.tasks.analyze.pipeline import Pipeline
from hanlex.models.tasks.analyze.settings import PretrainedSettings


class Transformer(Pipeline):
    Settings = PretrainedSettings
