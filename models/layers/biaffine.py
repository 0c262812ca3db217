"""The scorer of Dozat and Manning's parser, which here also sees how far apart two words are."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.layers.encoder import SequenceDropout
from hanlex.models.layers.tables import length_mask

_BOUNDS = (1, 2, 3, 4, 5, 7, 10, 15, 25)  # distances are told apart up to each of these
_DISTANCES = 2 * len(_BOUNDS) + 2  # to the left and to the right, and the root


class Biaffine(nn.Module):
    bounds: Tensor

    def __init__(self, input_size: int, arc_size: int, relation_size: int, relations: int, dropout: float) -> None:
        super().__init__()
        self.sizes = [arc_size, arc_size, relation_size, relation_size]
        self.project = nn.Linear(input_size, sum(self.sizes))
        self.dropout = SequenceDropout(dropout)
        self.root = nn.Parameter(torch.zeros(1, 1, sum(self.sizes)).normal_(std=0.1))
        self.wanted = nn.Linear(arc_size, arc_size + _DISTANCES)  # of a head, by its dependent
        self.relation = nn.Linear(3 * relation_size, relations)
        self.relation_by_distance = nn.Embedding(_DISTANCES, relations)
        self.register_buffer("bounds", torch.tensor(_BOUNDS), persistent=False)
        for weights in (self.wanted.weight, self.wanted.bias, self.relation_by_distance.weight):
            nn.init.zeros_(weights)

    def forward(self, vectors: Tensor) -> list[Tensor]:
        """From [sentences, words, size], each word as a dependent and as a head. The root is the first head."""
        projected = self.dropout(functional.leaky_relu(self.project(vectors), 0.1))
        parts = torch.cat([self.root.expand(len(vectors), -1, -1), projected], 1).split(self.sizes, 2)
        return [parts[0][:, 1:], parts[1], parts[2][:, 1:], parts[3]]

    def arcs(self, roles: list[Tensor], lengths: Tensor) -> Tensor:
        """[sentences, words, 1 + words] the log probability of each head."""
        dependents, heads = roles[:2]
        wanted, by_distance = self.wanted(dependents).split([self.sizes[0], _DISTANCES], 2)
        places = torch.arange(heads.shape[1], device=heads.device)
        distances = self._distances(places[1:, None], places).expand(len(heads), -1, -1)
        scores = wanted @ heads.transpose(1, 2) * self.sizes[0] ** -0.25 + by_distance.gather(2, distances)
        is_head = length_mask(lengths + 1, len(places))[:, None] & (places[1:, None] != places)
        return scores.float().masked_fill(~is_head, -torch.inf).log_softmax(2)

    def relations(self, roles: list[Tensor], heads: Tensor) -> Tensor:
        """[sentences, words, relations] scores, given [sentences, words] heads."""
        dependents = roles[2]
        chosen = roles[3].gather(1, heads[:, :, None].expand_as(dependents))
        distances = self._distances(torch.arange(1, heads.shape[1] + 1, device=heads.device), heads)
        return self.relation(torch.cat([dependents, chosen, dependents * chosen], 2)) + self.relation_by_distance(
            distances
        )

    def _distances(self, dependents: Tensor, heads: Tensor) -> Tensor:
        offsets = heads - dependents
        steps = (offsets.abs()[..., None] >= self.bounds).sum(-1)
        return (len(_BOUNDS) + offsets.sign() * steps).masked_fill(heads == 0, _DISTANCES - 1)
