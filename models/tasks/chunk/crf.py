"""Phrase chunking by a linear-chain CRF over feature templates."""

from hanlex.models.labelling.crf_labeller import LinearCrf


class Chunker(LinearCrf):
    task = "chunk"
    notation = "bio"  # as accurate as BIOES for chunks, with half the states
