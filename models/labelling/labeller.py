"""What the methods that give each token a state have in common: reading items, constraints, and making spans."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, ClassVar, NamedTuple

import numpy as np
import torch
from torch import Tensor

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.models.labelling.saved_habits import SavedJoinedTags
from hanlex.models.labelling.span_marker import SpanMarker
from hanlex.models.labelling.tokenizer import CHARACTERS, Tokenizer
from hanlex.models.labelling.user_dictionary import UserDictionary
from hanlex.models.layers.crf import Decoded
from hanlex.models.method import Method
from hanlex.models.stages import Stage
from hanlex.text.key_index import Integers, no_integers
from hanlex.text.sentences import Sentence
from hanlex.text.span_scheme import Notation, Scheme, TokenSpans, span_f1_counts
from hanlex.text.tokens import Flags, Tokens
from hanlex.text.vocabulary import Vocabulary


@dataclass
class LabellerSettings:
    """Reading text.

    Args:
        analyzer: What cuts raw text into tokens: auto, learned, characters, whitespace, words, kiwi, kiwi-contracted,
            jieba, jieba-pos, spacy:PIPELINE, or your own models as SEGMENTER, TAGGER or SEGMENTER,TAGGER.
        user_dictionary: A file of entries that always become spans, each with its label unless they are words to
            segment.
    """

    analyzer: str
    user_dictionary: str | None


class Corpus(NamedTuple):
    """Annotated sentences, the long ones in pieces."""

    tokens: Tokens
    spans: TokenSpans
    states: Integers  # [tokens]


class Labeller(SpanMarker, Method):
    adjustable: ClassVar[tuple[str, ...]] = ("analyzer", "user_dictionary")
    notation: Notation = "bioes"
    settings: LabellerSettings
    tokenizer: Tokenizer
    dictionary: UserDictionary
    joined_tags: SavedJoinedTags

    def __init__(self, settings: LabellerSettings) -> None:
        super().__init__(settings)
        self.tokenizer = Tokenizer()
        self.dictionary = UserDictionary()
        self.joined_tags = SavedJoinedTags()
        self.scheme = Scheme(self.notation, [], [])

    def build(self) -> None:
        """Make the layers whose sizes follow from the scheme."""

    def decode(self, tokens: Tokens, must_open: Tensor) -> Decoded:
        """`must_open` is [tokens]: where no span may go on from the token before."""
        raise NotImplementedError

    def own_stages(self, corpus: Corpus, dev: Sequence[Sentence]) -> Iterator[Stage]:
        """The stages that train this method, without those of its analyzer."""
        raise NotImplementedError

    def stages(self, train: Sequence[Sentence], dev: Sequence[Sentence]) -> Iterator[Stage]:
        method_stages = self.own_stages(self.learn_format(train), dev)
        analyzer_stages = self.tokenizer.analyzer.stages(train)
        yield from method_stages
        yield from analyzer_stages

    def learn_format(self, train: Sequence[Sentence], more: Iterable[Sentence] = ()) -> Corpus:
        """Learns the tokenizer and the span scheme, and builds the layers. `more` gives only further labels."""
        if self.task == "segment" and self.settings.analyzer != CHARACTERS:
            raise HanlexError(f"A segmenter reads characters. Leave --model.analyzer at {CHARACTERS}.")
        tokens = self.tokenizer.learn(train, self.settings.analyzer)
        if (
            self.task == "tag"
            and self.tokenizer.reads_characters
            and len(tokens) != sum(len(sentence.words) for sentence in train)
        ):
            raise HanlexError("A tagger reads words. Choose another --model.analyzer than characters.")
        self.dictionary.read(self.settings.user_dictionary, self.task)
        labels = sorted(
            {label for sentence in chain(train, more) if sentence.spans for label in set(sentence.spans.labels)}
        )
        if not labels:
            raise HanlexError("The training data mark no spans. Check the label column, or choose it with --columns.")
        if self.task == "tag" and len(labels) > limits.CHAIN_STATES:
            tagged = (zip(one.words, one.spans.labels, strict=True) for one in more or train if one.spans)
            self.joined_tags.learn(chain.from_iterable(tagged))
            labels = sorted(set(self.joined_tags.coarse(labels)))
        spans = self._token_spans(tokens, train, labels)
        scheme = Scheme.learn(self.notation, labels, spans, len(tokens), has_gaps=self.task not in ("segment", "tag"))
        if len(scheme) > limits.CHAIN_STATES:
            raise HanlexError(
                f"The {len(labels):,} labels need {len(scheme):,} states, and the limit is {limits.CHAIN_STATES}. "
                "Check the label column, or choose another with --columns."
            )
        self.scheme = scheme
        self.build()
        states = scheme.encode(spans, len(tokens))
        return Corpus(tokens.cut(limits.CHAIN_TOKENS, scheme.may_open[states]), spans, states)

    def corpus(self, sentences: Sequence[Sentence]) -> Corpus:
        """For scoring. A label that training did not have gets the number after the last."""
        tokens = self.tokenizer(sentences)
        spans = self._token_spans(tokens, sentences, self.scheme.labels)
        return Corpus(tokens, spans, no_integers())

    def f1(self, corpus: Corpus, **options: Any) -> float:
        right, total = span_f1_counts(self.mark(corpus.tokens, **options)[0], corpus.spans)
        return right / max(total, 1)

    @torch.no_grad()
    def decode_arrays(self, tokens: Tokens, must_open: Flags, **options: Any) -> Sequence[np.ndarray]:
        return [part.cpu().numpy() for part in self.decode(tokens, self.tensor(must_open), **options)]

    def adjust(self, changes: Mapping[str, Any]) -> None:
        super().adjust(changes)
        if "analyzer" in changes:
            if self.tokenizer.reads_characters or changes["analyzer"] == CHARACTERS:
                raise HanlexError("Whether a model reads characters or words cannot change after training.")
            self.tokenizer.analyzer.choose(self.settings.analyzer)
        if "user_dictionary" in changes:
            self.dictionary.read(self.settings.user_dictionary, self.task)

    def _token_spans(self, tokens: Tokens, sentences: Sequence[Sentence], labels: Sequence[str]) -> TokenSpans:
        spans = [sentence.spans for sentence in sentences if sentence.spans is not None]
        names = self.joined_tags.coarse([label for sentence_spans in spans for label in sentence_spans.labels])
        numbers = Vocabulary(labels).encode([names])[0] % (len(labels) + 1)  # an unknown label's -1 becomes the last
        firsts, stops = tokens.locate(spans)
        # A span that is only an accent or an invisible character has no token of its own.
        kept = (firsts < stops) & (firsts >= np.append(0, stops[:-1])[: len(firsts)])
        return TokenSpans(firsts[kept], stops[kept], numbers[kept])

    def get_extra_state(self) -> dict[str, Any]:
        return {"notation": self.scheme.notation, "labels": self.scheme.labels, "states": self.scheme.states}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        if state["states"]:
            self.scheme = Scheme(self.notation, state["labels"], state["states"])
            self.build()
