"""Training the network on a treebank's sentences, and running it on others."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from hanlex.core.batching import batch_by_size
from hanlex.data.records.dependency_trees import DependencyTree
from hanlex.data.resources.word_lists import read_lemmas
from hanlex.models.encoding.text_encoder import EncoderBatch
from hanlex.models.labelling.template_features import read_gazetteers
from hanlex.models.layers.tables import Hosted
from hanlex.models.stages import Descent
from hanlex.models.tasks.analyze.network import Example, Network, WordBatch
from hanlex.models.tasks.analyze.passages import PADDED_WORDS, Passage, Recut, word_keys
from hanlex.models.tasks.analyze.settings import EitherSettings
from hanlex.models.tasks.analyze.word_labels import WordLabels
from hanlex.text.characters import Kind
from hanlex.text.key_index import Integers, KeyIndex
from hanlex.text.phrases import Phrases
from hanlex.text.sentences import Sentence, Spans
from hanlex.text.tokens import Tokens, character_tokens, flat
from hanlex.text.vocabulary import ranges

_PADDED_PIECES = 1024  # at once, when predicting
_FEWEST_STEPS = 32  # in an epoch, so that little data still trains
_UNSPACED = [Kind.HAN, Kind.HAN_NUMERAL, Kind.HIRAGANA, Kind.KATAKANA]


class _SavedLabels(WordLabels, nn.Module):
    def __init__(self) -> None:
        nn.Module.__init__(self)
        WordLabels.__init__(self)


class Parser(nn.Module):
    def __init__(self, settings: EitherSettings) -> None:
        super().__init__()
        self.settings = settings
        self.labels = _SavedLabels()
        self.index = Hosted(KeyIndex())
        self.listed = Hosted(Phrases())
        self.network = Network(settings)
        self.register_buffer("_anchor", torch.empty(0), persistent=False)

    def stage(
        self,
        train: Sequence[DependencyTree],
        sentences: Sequence[Passage],
        dev: Sequence[DependencyTree],
        held_out: Sequence[Passage],
    ) -> Descent:
        """The passages are the trees' own."""
        settings = self.settings

        def start() -> None:
            self.labels.learn(train, sentences, read_lemmas(settings.lemmas) if settings.lemmas else {})
            self.listed.value = read_gazetteers(settings.gazetteers)
            keys, tokens = self._keys(sentences)
            distinct, counts = np.unique(keys, return_counts=True)
            self.index.value = KeyIndex(distinct[counts >= settings.cutoff])
            self.network = Network(settings)  # again, now that the generator is seeded
            self.network.encoder.learn(tokens.folded)
            classes = list(map(len, self.labels.classes))
            self.network.set_extra_state([len(self.index.value), self.network.encoder.output_size, classes])

        @cache
        def examples(is_dev: bool) -> list[Example]:
            trees, passages = (dev, held_out) if is_dev else (train, sentences)
            labels, heads = self.labels.encode(trees, passages), flat([tree.heads for tree in trees])
            sizes = self._sizes(passages)
            budget = self._budget() if is_dev else min(settings.batch_tokens, sum(sizes) // _FEWEST_STEPS)
            return [
                Example(batch, self._tensor(labels[words]), self._tensor(heads[words]))
                for batch, words in self._batches(passages, batch_by_size(sizes, budget))
            ]

        def dev_score(example: Example) -> tuple[Tensor, Tensor]:
            parsed = self.network(example.batch, self._allowed())
            is_right = (parsed.heads == example.heads) & (parsed.relations == example.labels[:, -1])
            return is_right.sum(), torch.ones_like(is_right).sum()

        return Descent(
            name="network",
            start=start,
            module=lambda: self.network,
            batches=lambda: [
                examples(False)[index] for index in torch.randperm(len(examples(False)), device="cpu").tolist()
            ],
            loss=lambda example: self.network.loss(example),
            dev_batches=lambda: examples(True),
            dev_score=dev_score,
            **settings.descent(lambda: self.network.encoder),
        )

    def forward(
        self, sentences: Sequence[Passage], is_raw: Sequence[bool], recut: Recut
    ) -> list[tuple[Passage, list[Any]]]:
        """Each sentence with the columns of `Parsed` as lists. A pretrained encoder may cut a raw one anew."""
        sentences, allowed = list(sentences), self._allowed()
        groups = batch_by_size(self._sizes(sentences), self._budget())
        batches = self._batches(sentences, groups)
        columns: list[list[Any]] = [[] for _ in sentences]
        for rows in groups:
            characters = None
            if self.network.reads_characters:
                tokens = character_tokens([sentences[row].own_text for row in rows])
                characters = self.network.encoder(self._text(tokens))
                opens = (self.network.opens_word(characters) > 0).cpu().numpy()
                for row, words in zip(rows, _cut_anew([sentences[row] for row in rows], tokens, opens), strict=True):
                    sentences[row] = recut(sentences[row], words) if words and is_raw[row] else sentences[row]
                batches = self._batches([sentences[row] for row in rows], [list(range(len(rows)))])
            parsed, first = [part.tolist() for part in self.network(next(batches)[0], allowed, characters)], 0
            for row in rows:
                stop = first + len(sentences[row].words)
                columns[row], first = [part[first:stop] for part in parsed], stop
        return list(zip(sentences, columns, strict=True))

    def write_graph(self, graph: Any) -> None:
        from hanlex.models.tasks.analyze.network_graphs import write_relations

        write_relations(graph, self.network.parser, self._allowed())

    def _batches(
        self, sentences: Sequence[Passage], groups: Sequence[list[int]]
    ) -> Iterator[tuple[WordBatch, Integers]]:
        """Each with the places of its words among all."""
        keys, tokens = self._keys(sentences)
        features = self.index.value.find(keys.ravel()).reshape(keys.shape)
        for rows in groups:
            lengths = tokens.lengths[rows]
            words = np.repeat(tokens.firsts[rows], lengths) + ranges(lengths)
            if self.network.reads_characters:
                characters = character_tokens([sentences[row].own_text for row in rows])
                firsts, stops = characters.locate([_own_spans(sentences[row]) for row in rows])
                text, firsts, lasts = self._text(characters), firsts.clip(max=len(characters) - 1), stops - 1
            else:
                forms = [tokens.folded[word] for word in words.tolist()]
                text, firsts, lasts = (
                    EncoderBatch(*map(self._tensor, self.network.encoder.batch(forms, lengths))),
                    words,
                    words,
                )
            yield WordBatch(text, *map(self._tensor, (features[words], lengths, firsts, lasts))), words

    def _text(self, characters: Tokens) -> EncoderBatch:
        written = [
            form + " " * is_spaced for form, is_spaced in zip(characters.forms, characters.spaced.tolist(), strict=True)
        ]
        return EncoderBatch(*map(self._tensor, self.network.encoder.batch(written, characters.lengths)))

    def _keys(self, sentences: Sequence[Passage]) -> tuple[Integers, Tokens]:
        return word_keys(sentences, self.listed.value, self.settings.templates, bool(self.settings.gazetteers))

    def _sizes(self, sentences: Sequence[Passage]) -> list[int]:
        whole = self.network.reads_characters
        return self.network.encoder.sizes([[one.own_text] if whole else one.words for one in sentences])

    def _budget(self) -> int:
        return _PADDED_PIECES if self.network.reads_characters else PADDED_WORDS

    def _allowed(self) -> Tensor:
        return self._tensor(self.labels.allowed_relations())

    def _tensor(self, array: np.ndarray) -> Tensor:
        return torch.as_tensor(array, device=self.get_buffer("_anchor").device)


def _own_spans(sentence: Passage) -> Spans:
    shift = sentence.starts[0]
    return Spans([start - shift for start in sentence.starts], [end - shift for end in sentence.ends], ())


def _cut_anew(sentences: Sequence[Passage], characters: Tokens, opens: np.ndarray) -> Iterator[Sentence | None]:
    """The words, where `opens` changes them. It decides only in unspaced scripts, and not in the user's entries."""
    old = np.zeros(len(characters) + 1, dtype=bool)
    old[characters.locate(list(map(_own_spans, sentences)))[0]] = True
    kinds = characters.characters.kinds
    is_unspaced, is_letter = np.isin(kinds, _UNSPACED), kinds < Kind.PUNCTUATION
    is_free = (is_unspaced | characters.shifted(is_unspaced, -1, False)) & is_letter
    is_free &= characters.shifted(is_letter & ~characters.spaced, -1, False)
    new = np.where(is_free, opens, old[:-1])
    for sentence, first, stop in zip(
        sentences, characters.firsts.tolist(), characters.firsts[1:].tolist(), strict=False
    ):
        starts, ends = (
            characters.starts[first:stop] + sentence.starts[0],
            characters.ends[first:stop] + sentence.starts[0],
        )
        own = new[first:stop]
        for start, end, _ in filter(None, map(sentence.entries.get, sentence.starts)):
            is_near = (starts >= start) & (starts <= end)
            own[is_near] = old[first:stop][is_near]
        if (own == old[first:stop]).all():
            yield None
            continue
        starts, ends = starts[own].tolist(), ends[np.append(own[1:], True)].tolist()
        yield Sentence(
            sentence.text, [sentence.text[start:end] for start, end in zip(starts, ends, strict=True)], starts, ends
        )
