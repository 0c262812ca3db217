"""A decoder that gives each position of an encoded sequence one label, knowing the labels before it."""

import math

import torch
from torch import Tensor, nn
from torch.nn import functional

from hanlex.models.layers.encoder import Lstm, SequenceDropout, reverse_within
from hanlex.models.layers.paths import BLANK, Paths
from hanlex.models.layers.tables import length_mask


class LabelDecoder(nn.Module):
    """A small LSTM whose output corrects scores that were made without looking at other labels.

    Shapes: `context` is [batch, position, size] and `direct` is [batch, position, labels].
    """

    def __init__(self, labels: int, size: int, dropout: float) -> None:
        super().__init__()
        self.first = labels  # stands for the label before the first
        self.embedding = nn.Embedding(labels + 1, size)
        self.lstm = Lstm(size, size, batch_first=True)
        self.output = nn.Linear(size, labels)
        self.dropout = SequenceDropout(dropout)
        nn.init.normal_(self.embedding.weight, std=0.5)

    def forward(self, context: Tensor, direct: Tensor, labels: Tensor, leftward_from: Tensor | None = None) -> Tensor:
        """[batch, position, labels]: logits, given the true `labels` of the positions read before.

        Given the sequences' lengths as `leftward_from`, it reads each from its end.
        """
        if leftward_from is not None:
            context = reverse_within(context, leftward_from)
            labels = reverse_within(labels, leftward_from)
        previous = self.embedding(functional.pad(labels[:, :-1], (1, 0), value=self.first))
        hidden, _ = self.lstm(self.dropout(previous) + context)
        if leftward_from is not None:
            hidden = reverse_within(hidden, leftward_from)
        return self.output(self.dropout(hidden)).add_(direct)

    def path_scores(self, context: Tensor, direct: Tensor, lengths: Tensor, rows: Tensor, labels: Tensor) -> Tensor:
        """[paths]: the log probability of each of [paths, position], which labels the sequence in `rows`.

        A sequence's paths mostly start alike, so the LSTM steps once for each distinct beginning.
        """
        from_input, from_hidden, *biases = self.lstm.parameters()
        by_position = functional.linear(context, from_input, torch.add(*biases))
        by_label = self.embedding.weight @ from_input.T
        owners, nodes = rows.unique(return_inverse=True)
        previous = torch.full_like(owners, self.first)
        totals = direct.new_zeros(labels.shape)
        hidden = cell = context.new_zeros(len(owners), context.shape[2])
        for position, position_labels in enumerate(labels.T):
            gates = by_position[:, position].index_select(0, owners).add_(by_label.index_select(0, previous))
            gates = torch.addmm(gates, hidden, from_hidden.T)
            candidate = gates.chunk(4, 1)[2].tanh()
            input_gate, forget_gate, _, output_gate = gates.sigmoid_().chunk(4, 1)
            cell = (forget_gate * cell).addcmul_(input_gate, candidate)
            hidden = cell.tanh().mul_(output_gate)
            log_probs = self.output(hidden).add_(direct[:, position].index_select(0, owners)).log_softmax(1)
            steps = nodes * self.first + position_labels
            totals[:, position] = log_probs.take(steps)
            steps, nodes = steps.unique(return_inverse=True)
            previous = steps % self.first
            parents = steps // self.first
            owners, hidden, cell = (values.index_select(0, parents) for values in (owners, hidden, cell))
        return (totals * length_mask(lengths[rows], labels.shape[1])).sum(1)

    def search(self, context: Tensor, direct: Tensor, lengths: Tensor, beam: int) -> Paths:
        batch, longest, label_count = direct.shape
        scores = direct.new_full((batch, beam), -math.inf)
        scores[:, 0] = 0.0
        paths = lengths.new_full((batch, beam, 1), self.first)
        hidden = cell = context.new_zeros(1, batch * beam, context.shape[2])
        only_blank = direct.new_full((label_count,), -math.inf)
        only_blank[BLANK] = 0.0
        first_rows = torch.arange(batch, device=direct.device)[:, None] * beam
        for position in range(longest):
            inputs = self.embedding(paths[..., -1]) + context[:, position, None]
            output, (hidden, cell) = self.lstm(inputs.view(batch * beam, 1, -1), (hidden, cell))
            log_probs = (direct[:, position, None] + self.output(output).view(batch, beam, -1)).log_softmax(2)
            log_probs = torch.where((position < lengths)[:, None, None], log_probs, only_blank)
            scores, picked = (scores[..., None] + log_probs).view(batch, -1).topk(beam)
            parents = (first_rows + picked // label_count).flatten()
            hidden = hidden[:, parents]
            cell = cell[:, parents]
            paths = torch.cat([paths.flatten(0, 1)[parents].view(batch, beam, -1), picked[..., None] % label_count], 2)
        return Paths(paths[..., 1:], scores)
