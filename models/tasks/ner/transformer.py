"""Named entity recognition by a pretrained encoder under a CRF."""

from hanlex.models.labelling.neural_labeller import TransformerCrf


class Recognizer(TransformerCrf):
    task = "ner"
