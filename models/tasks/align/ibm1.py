"""Word alignment by IBM model 1."""

from hanlex.models.tasks.align.aligner import Aligner


class Ibm1(Aligner):
    """`Aligner` with the settings of `configs/align/ibm1.yaml`."""
