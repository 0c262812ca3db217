"""Importing torchmetrics without the libraries that only its audio and text metrics use.

Lightning imports torchmetrics, which imports transformers and SciPy's signal processing wherever they are installed.
That takes about 200 MB. This is for a process of hanlex's own, since a user's program may want those metrics.
"""

import importlib

from lightning_utilities.core import imports

_UNUSED = ("scipy", "transformers")


def import_torchmetrics() -> None:
    is_met, is_available = imports.RequirementCache.__bool__, imports.package_available
    imports.RequirementCache.__bool__ = lambda self: not str(self.requirement).startswith(_UNUSED) and is_met(self)  # type: ignore[method-assign]
    imports.package_available = lambda name: name not in _UNUSED and is_available(name)  # type: ignore[assignment]
    try:
        importlib.import_module("torchmetrics")
    finally:
        imports.RequirementCache.__bool__, imports.package_available = is_met, is_available  # type: ignore[method-assign]
