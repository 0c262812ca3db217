"""Word alignment by the hidden Markov model, with both directions trained to agree. The recommended aligner."""

from hanlex.models.tasks.align.aligner import Aligner


class Hmm(Aligner):
    """`Aligner` with the settings of `configs/align/hmm.yaml`."""
