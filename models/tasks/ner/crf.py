"""Named entity recognition by a linear-chain CRF over feature templates."""

from hanlex.models.labelling.crf_labeller import LinearCrf


class Recognizer(LinearCrf):
    task = "ner"
