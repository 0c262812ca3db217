"""Explanations as paths through HowNet (Choi, Kim, Miyazaki, Goto and Kim)."""

from hanlex.models.tasks.answer.causal_paths.path_finder import CausalPaths

__all__ = ["CausalPaths"]
