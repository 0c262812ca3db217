"""Term extraction by C-value, which needs no training data."""

from hanlex.models.tasks.terms.extractor import Extractor


class CValue(Extractor):
    """`Extractor` with the settings of `configs/terms/c-value.yaml`."""
