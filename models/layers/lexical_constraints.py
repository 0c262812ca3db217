"""Lexical contextual constraints: what a context has in common with its nearest neighbours, the rest being free."""

from collections.abc import Callable, Iterator

import torch
from torch import Tensor

from hanlex.models.layers.tables import TableModule

ANY = 0

_CONTEXTS_AT_ONCE = 1024
_TIES = 3  # of a context's equally near neighbours


def join_nearest(contexts: Tensor) -> Tensor:
    """[constraints, attributes] from [contexts, attributes], of which there are two or more."""
    matched = (contexts[:, None] == contexts).sum(2).fill_diagonal_(-1)
    counts, nearest = (part[:, :_TIES] for part in matched.sort(dim=1, descending=True, stable=True))
    rows, rank = (counts == counts[:, :1]).nonzero().T
    return torch.where(contexts[rows] == contexts[nearest[rows, rank]], contexts[rows], ANY).unique(dim=0)


def single_attributes(contexts: Tensor) -> Tensor:
    """[constraints, attributes]: one for each value of each attribute, with all the other attributes free."""
    parts = []
    for attribute, column in enumerate(contexts.T):
        values = column.unique()
        parts.append(contexts.new_full((len(values), contexts.shape[1]), ANY))
        parts[-1][:, attribute] = values
    return torch.cat(parts)


class LexicalConstraints(TableModule):
    owners: Tensor  # [constraints] sorted: the word or word set of each
    values: Tensor  # [constraints, attributes]

    def __init__(self) -> None:
        super().__init__()
        for name in ("owners", "values"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))

    def learn(
        self,
        owners: Tensor,
        contexts: Tensor,
        is_active: Tensor,
        most: int,
        least: int,
        constrain: Callable[[Tensor], Tensor] = join_nearest,
    ) -> None:
        """From up to `most` of each owner's active contexts. A constraint must fit `least` contexts."""
        parts = [(owners[:0], contexts[:0])]
        for owner, rows in _by_owner(owners[is_active], is_active.nonzero()[:, 0]):
            if len(rows) > 1:
                joined = constrain(contexts[rows[:: -(-len(rows) // most)]])
                parts.append((owners.new_full((len(joined),), owner), joined))
        self.owners, self.values = map(torch.cat, zip(*parts, strict=True))
        kept = self(owners, contexts)[1].bincount(minlength=len(self.owners)) >= least
        self.owners = self.owners[kept]
        self.values = self.values[kept]

    def forward(self, owners: Tensor, contexts: Tensor) -> tuple[Tensor, Tensor]:
        """Each context and constraint that are consistent."""
        rows = torch.isin(owners, self.owners).nonzero()[:, 0]
        pairs = [(rows[:0], rows[:0])]
        for owner, owner_rows in _by_owner(owners[rows], rows):
            numbers = (self.owners == owner).nonzero()[:, 0]
            for part in owner_rows.split(_CONTEXTS_AT_ONCE):
                fits = part.new_ones(len(part), len(numbers), dtype=torch.bool)
                for wanted, values in zip(self.values[numbers].T.contiguous(), contexts[part].T, strict=True):
                    fits &= (wanted == values[:, None]) | (wanted == ANY)
                context, constraint = fits.nonzero().T
                pairs.append((part[context], numbers[constraint]))
        context, constraint = map(torch.cat, zip(*pairs, strict=True))
        return context, constraint


def _by_owner(owners: Tensor, rows: Tensor) -> Iterator[tuple[int, Tensor]]:
    distinct, counts = owners.unique(return_counts=True)
    return zip(distinct.tolist(), rows[owners.argsort(stable=True)].split(counts.tolist()), strict=False)
