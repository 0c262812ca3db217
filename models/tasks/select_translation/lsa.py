"""Translation selection by the most similar listed arguments, under latent semantic analysis."""

from hanlex.models.tasks.select_translation.selector import Selection


class LsaSelection(Selection):
    """`Selection` with the settings of `configs/select-translation/lsa.yaml`."""
