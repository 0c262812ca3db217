"""A small LSTM trained on the treebank alone."""

from hanlex.models.tasks.analyze.pipeline import Pipeline
from hanlex.models.tasks.analyze.settings import NeuralSettings


class Neural(Pipeline):
    Settings = NeuralSettings
