"""A trie of symbol sequences, walked from every position of a text at once."""

from collections.abc import Iterator, Sequence

import torch
from torch import Tensor

from hanlex.models.layers.tables import MISSING, TableModule, find_sorted

_SYMBOLS = 2**24


class Trie(TableModule):
    edges: Tensor  # [edges] parent * _SYMBOLS + symbol, sorted; the root is node 0, and edge i leads to node i + 1
    entries: Tensor  # [edges] the sequence that ends there, or MISSING

    def __init__(self) -> None:
        super().__init__()
        for name in ("edges", "entries"):
            self.register_buffer(name, torch.empty(0, dtype=torch.long))

    def hold(self, sequences: Sequence[Sequence[int]]) -> None:
        edges: list[int] = []
        nodes = [0] * len(sequences)
        for depth in range(max(map(len, sequences), default=0)):
            keys = {
                row: nodes[row] * _SYMBOLS + sequence[depth]
                for row, sequence in enumerate(sequences)
                if depth < len(sequence)
            }
            numbers = {key: number for number, key in enumerate(sorted(set(keys.values())), len(edges) + 1)}
            edges += numbers
            for row, key in keys.items():
                nodes[row] = numbers[key]
        self.edges = self.edges.new_tensor(edges)
        self.entries = torch.full_like(self.edges, MISSING)
        self.entries[self.edges.new_tensor(nodes) - 1] = torch.arange(len(nodes), device=self.edges.device)

    def levels(self) -> Iterator[tuple[Tensor, Tensor, Tensor]]:
        """Each depth's nodes: their parents' places in the depth before, their symbols and their entries."""
        first, start = 0, 0  # the first node of the depth before, and the first edge of this one
        while start < len(self.edges):
            stop = int(torch.searchsorted(self.edges, (start + 1) * _SYMBOLS))
            edges = self.edges[start:stop]
            yield edges // _SYMBOLS - first, edges % _SYMBOLS, self.entries[start:stop]
            first = start + 1
            start = stop

    def forward(self, symbols: Tensor) -> Iterator[tuple[int, Tensor, Tensor]]:
        """For each length, the starts and numbers of the sequences found. The last symbol must be in none."""
        starts = torch.arange(len(symbols), device=symbols.device)
        nodes = torch.zeros_like(starts)
        length = 0
        while len(starts):
            places = find_sorted(self.edges, nodes * _SYMBOLS + symbols[starts + length] % _SYMBOLS)
            starts = starts[places != MISSING]
            places = places[places != MISSING]
            length = length + 1
            entries = self.entries[places]
            nodes = places + 1
            yield length, starts[entries != MISSING], entries[entries != MISSING]
