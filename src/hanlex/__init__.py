"""Small, fast language models for Korean, Chinese and English, trained on your own files."""

from importlib.metadata import version

from hanlex.api import fit, load
from hanlex.data.errors import HanlexError
from hanlex.model import Model

__all__ = ["HanlexError", "Model", "fit", "load"]
__version__ = version("hanlex")
