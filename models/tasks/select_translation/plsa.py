"""Translation selection by the most similar listed arguments, under probabilistic latent semantic analysis."""

from hanlex.models.tasks.select_translation.selector import Selection


class PlsaSelection(Selection):
    """`Selection` with the settings of `configs/select-translation/plsa.yaml`."""
