"""Phrase chunking by a pretrained encoder under a CRF."""

from hanlex.models.labelling.neural_labeller import TransformerCrf


class Chunker(TransformerCrf):
    task = "chunk"
