"""Named entity recognition by a neural encoder under a CRF."""

from hanlex.models.labelling.neural_labeller import NeuralCrf


class Recognizer(NeuralCrf):
    task = "ner"
