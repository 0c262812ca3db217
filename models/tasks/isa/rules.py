"""Is-a links by Ponzetto's rule over the heads and modifiers of two category names."""

from hanlex.models.tasks.isa.intrinsic import Intrinsic


class Rules(Intrinsic):
    """`Intrinsic` with the settings of `configs/isa/rules.yaml`."""
