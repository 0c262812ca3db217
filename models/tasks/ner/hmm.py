"""Named entities by a hidden Markov model with a forward and a backward view, which can train each other (Chung,
Hwang and Jang, "Korean Named Entity Recognition using HMM and CoTraining Model").

The paper's states S, C, E and U are B, I, E and S here.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.models.labelling.attributes import Attributes
from hanlex.models.labelling.labeller import Corpus, Labeller, LabellerSettings
from hanlex.models.labelling.seen_spans import list_spans
from hanlex.models.layers.chain import Packing, pack
from hanlex.models.layers.conditional import KneserNey
from hanlex.models.layers.crf import Constraints, Decoded
from hanlex.models.layers.tables import Hosted
from hanlex.models.method import require_between
from hanlex.models.stages import Bootstrapping, Stage, once
from hanlex.models.tasks.ner.morpheme_features import morpheme_features
from hanlex.text.key_index import Integers
from hanlex.text.phrases import Matches, Phrases
from hanlex.text.sentences import Sentence, as_items, text_of
from hanlex.text.tokens import Tokens

_OFFSETS = {"forward": -1, "backward": 1}  # of the neighbour that each view conditions on
_CELLS = 2**22  # tokens times pairs of states, at once


@dataclass
class TwoViewSettings(LabellerSettings):
    """The recognizer.

    Args:
        view: Whether a state depends on the morpheme before it, on the one after it, or on both.
        feature_weight: Of the feature model. The morpheme model has the rest.
        rounds: Of co-training, if there is --data.unlabelled. In each, one view labels for the other.
        sampled: Unlabelled sentences tagged in a round.
        accepted: How many of them are learnt from, the surest first.
    """

    view: Literal["forward", "backward", "both"]
    feature_weight: float
    rounds: int
    sampled: int
    accepted: int

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "feature_weight")
        require_between(self, 1, 10**6, "rounds", "sampled", "accepted")


class ContextModel(nn.Module):
    """P(state | neighbour's state, neighbour's symbol) and P(symbol | state, neighbour's symbol)."""

    def __init__(self, offset: int, states: int) -> None:
        super().__init__()
        self.offset, self.states = offset, states
        self.transitions = KneserNey()
        self.emissions = KneserNey()

    def add(self, tokens: Tokens, symbols: Integers, states: Integers) -> None:
        neighbours = tokens.shifted(symbols, self.offset)
        neighbour_states = tokens.shifted(states, self.offset, self.states)
        for table, columns in (
            (self.transitions, [neighbour_states, neighbours, states]),
            (self.emissions, [states, neighbours, symbols]),
        ):
            table.accumulate(torch.as_tensor(np.stack(columns, 1), device=table.events.device))
        self.transitions.update(self.states)
        self.emissions.update()

    def forward(self, tokens: Tokens, symbols: Integers) -> tuple[Tensor, Tensor]:
        """[tokens, neighbour's state or none, state], and [tokens, state]."""
        device = self.transitions.events.device
        emitted = torch.as_tensor(symbols, device=device)
        neighbours = torch.as_tensor(tokens.shifted(symbols, self.offset), device=device)
        states = torch.arange(self.states + 1, device=device)
        distinct, number = neighbours.unique(return_inverse=True)
        transitions = self.transitions([states[:, None], distinct[:, None, None]], states[:-1])
        return transitions[number], self.emissions([states[:-1], neighbours[:, None]], emitted[:, None])


class TwoViewHmm(Labeller):
    Settings = TwoViewSettings
    settings: TwoViewSettings
    task = "ner"
    adjustable = (*Labeller.adjustable, "view", "feature_weight")
    takes_unlabelled = True

    def __init__(self, settings: TwoViewSettings) -> None:
        super().__init__(settings)
        self.names = Hosted(Phrases())

    def build(self) -> None:
        self.constraints = Constraints(self.scheme)
        self.batch_tokens = max(_CELLS // len(self.scheme) ** 2, 1)
        # For each view, the morpheme model and the feature model.
        self.views = nn.ModuleList(
            nn.ModuleList(ContextModel(offset, len(self.scheme)) for _ in range(2)) for offset in _OFFSETS.values()
        )

    def stages(
        self, train: Sequence[Sentence], dev: Sequence[Sentence], unlabelled: Sequence[object] = ()
    ) -> Iterator[Stage]:
        items = as_items(unlabelled)
        if items and not any(text_of(item).strip() for item in items):
            raise HanlexError("--data.unlabelled holds no text.")
        yield from super().stages(train, dev)
        if items:
            yield self._co_training(self.tokenizer(items).cut(limits.CHAIN_TOKENS), dev)

    def own_stages(self, corpus: Corpus, dev: Sequence[Sentence]) -> Iterator[Stage]:
        self.names.value, held_out = list_spans(corpus.tokens, *corpus.spans)

        def count() -> None:
            for view in _OFFSETS:
                self._learn(view, corpus.tokens, held_out, corpus.states)

        yield once("counts", count)

    def decode(self, tokens: Tokens, must_open: Tensor, view: str | None = None) -> Decoded:
        """Both views score the same lattice, so together they multiply."""
        packing = pack(self.tensor(tokens.lengths))
        view = view or self.settings.view
        symbols = self._symbols(tokens, self.names.value.matches(tokens))
        parts = [
            self._scores(direction, tokens, symbols, packing) for direction in _OFFSETS if view in (direction, "both")
        ]
        scores, transitions = (sum(part[1:], part[0]) for part in zip(*parts, strict=True))
        return self.constraints.decode(scores, transitions, packing, must_open)

    def _scores(
        self, view: str, tokens: Tokens, symbols: Sequence[Integers], packing: Packing
    ) -> tuple[Tensor, Tensor]:
        """[states, packed tokens], and [from, to, packed tokens] for the step into each token."""
        weights = 1 - self.settings.feature_weight, self.settings.feature_weight
        models = zip(self._models(view), symbols, weights, strict=True)
        weighed = [
            [weight * part for part in model(tokens, model_symbols)]
            for model, model_symbols, weight in models
            if weight
        ]
        steps, scores = (sum(parts[1:], parts[0]).log() for parts in zip(*weighed, strict=True))
        edge_tokens = tokens.firsts[:-1] if view == "forward" else tokens.firsts[1:] - 1  # they have no neighbour
        edges = self.tensor(edge_tokens)[self.tensor(tokens.lengths > 0)]
        scores[edges] += steps[edges, -1]
        if view == "forward":
            return scores[packing.order].T.contiguous(), steps[packing.order, :-1].permute(1, 2, 0).contiguous()
        return scores[packing.order].T.contiguous(), steps[packing.order - 1, :-1].permute(2, 1, 0).contiguous()

    def _co_training(self, pool: Tokens, dev: Sequence[Sentence]) -> Bootstrapping:
        views = list(_OFFSETS)
        sentences = np.flatnonzero(pool.lengths)
        held_out = self.corpus(dev) if dev else None

        def label(round_: int, rows: Tensor) -> tuple[Integers, np.ndarray, Integers]:
            """The sentences, how sure the least sure name of each is, and their tokens' states."""
            chosen = sentences[rows.cpu().numpy()]
            tokens, _ = pool.take(chosen)
            spans, scores = self.mark(tokens, view=views[round_ % 2])
            confidence = np.full(len(tokens.lengths), np.inf)
            np.minimum.at(confidence, tokens.sentences[spans.firsts], scores)
            return chosen, confidence, self.scheme.encode(spans, len(tokens))

        def learn(round_: int, labelled: list[tuple[Integers, np.ndarray, Integers]]) -> bool:
            """From the surest sentences that have a name."""
            rows, confidence, states = map(np.concatenate, zip(*labelled, strict=True))
            with_names = np.flatnonzero(np.isfinite(confidence))
            surest = with_names[np.argsort(-confidence[with_names], kind="stable")[: self.settings.accepted]]
            tokens, places = pool.take(rows)[0].take(surest)
            if len(tokens):
                self._learn(views[1 - round_ % 2], tokens, self.names.value.matches(tokens), states[places])
            return True

        return Bootstrapping(
            name="co-training",
            batches=lambda: [torch.randperm(len(sentences), device="cpu")[: self.settings.sampled]],
            label=label,
            learn=learn,
            rounds=self.settings.rounds,
            report=lambda: {f"dev_{view}": self.f1(held_out, view=view) for view in views} if held_out else {},
        )

    def _learn(self, view: str, tokens: Tokens, names: Matches, states: Integers) -> None:
        for model, symbols in zip(self._models(view), self._symbols(tokens, names), strict=True):
            model.add(tokens, symbols, states)

    def _models(self, view: str) -> Any:
        return self.views[list(_OFFSETS).index(view)]

    def _symbols(self, tokens: Tokens, names: Matches) -> tuple[Integers, Integers]:
        return Attributes(tokens, {})["word"], morpheme_features(tokens, names)
