"""Part-of-speech tagging by a linear-chain CRF over feature templates."""

from hanlex.models.labelling.crf_labeller import LinearCrf


class Tagger(LinearCrf):
    task = "tag"
