"""Small, fast language models for Korean, Chinese and English, trained on your own files."""

from importlib import import_module
from typing import Any

from hanlex.api import analyze, fit, load
from hanlex.core.errors import HanlexError
from hanlex.core.results import Candidate, Document, Evaluation, Marking, Ranking, Result, Span, Word
from hanlex.core.table_rows import TableRow
from hanlex.model import Model
from hanlex.models.card import hanlex_version

__all__ = [
    "Candidate",
    "Document",
    "Evaluation",
    "HanlexError",
    "Marking",
    "Model",
    "Ranking",
    "Result",
    "Span",
    "TableRow",
    "Word",
    "analyze",
    "fit",
    "load",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return hanlex_version()
    if name in ("sklearn", "spark"):
        return import_module(f"hanlex.{name}")
    raise AttributeError(f"module 'hanlex' has no attribute {name!r}")
