"""Word segmentation by a neural encoder under a CRF."""

from hanlex.models.labelling.neural_labeller import NeuralCrf


class Segmenter(NeuralCrf):
    task = "segment"
