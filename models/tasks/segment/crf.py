"""Word segmentation by a linear-chain CRF over feature templates."""

from hanlex.models.labelling.crf_labeller import LinearCrf


class Segmenter(LinearCrf):
    task = "segment"
