"""What the searches in NumPy return."""

from typing import NamedTuple

import numpy as np

BLANK = 0  # the label of a source position that writes nothing


class PathArrays(NamedTuple):
    labels: np.ndarray  # [batch, beam, source position]; a unit's label stands at its first position
    scores: np.ndarray  # [batch, beam] log scores, -inf where a source has fewer paths than the beam is wide
