"""Ridge regression from one word's vectors to its senses."""

import torch
from torch import Tensor


def fit_ridge(vectors: Tensor, labels: Tensor, penalty: float) -> tuple[Tensor, Tensor]:
    """The [senses, size] weights, and the [examples, senses] score that each example would get if it were left out."""
    examples, size = vectors.shape
    gram = vectors @ vectors.T if examples <= size else vectors.T @ vectors  # whichever is smaller
    inverse = torch.linalg.inv(gram + penalty * torch.eye(len(gram), device=gram.device))
    projection = inverse @ vectors if examples <= size else vectors @ inverse  # [examples, size]
    weights = labels.T @ projection
    leverages = (projection * vectors).sum(1, keepdim=True)
    return weights, (vectors @ weights.T - leverages * labels) / (1 - leverages)
