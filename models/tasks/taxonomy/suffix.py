"""The baseline of taxonomy building: a term's parent is the longest term that ends it."""

from hanlex.models.tasks.taxonomy.taxonomist import Taxonomist


class Suffix(Taxonomist):
    """`Taxonomist` with the settings of `configs/taxonomy/suffix.yaml`."""
