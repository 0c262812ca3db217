"""Word alignment by IBM model 2."""

from hanlex.models.tasks.align.aligner import Aligner


class Ibm2(Aligner):
    """`Aligner` with the settings of `configs/align/ibm2.yaml`."""
