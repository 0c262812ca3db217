"""Part-of-speech tagging by a pretrained encoder under a CRF."""

from hanlex.models.labelling.neural_labeller import TransformerCrf


class Tagger(TransformerCrf):
    task = "tag"
