"""Part-of-speech tagging by a neural encoder under a CRF."""

from hanlex.models.labelling.neural_labeller import NeuralCrf


class Tagger(NeuralCrf):
    task = "tag"
