"""Three taggers that say how sure they are (Tsai and Chen, "Reliable and Cost-Effective PoS-Tagging").

Each decides one ambiguous word at a time from its neighbours' tags, which come from a first pass of a plain Markov
tagger. That pass also tags the unknown words, which the paper leaves out.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import torch
from torch import Tensor
from torch.nn import functional

from hanlex.core import limits
from hanlex.data.formats.streams import Chunk
from hanlex.models.labelling.attributes import Attributes
from hanlex.models.labelling.labeller import Labeller, LabellerSettings
from hanlex.models.labelling.markov import MarkovTagger, Tally
from hanlex.models.labelling.templates import feature_keys, parse_templates
from hanlex.models.layers.counts import CountTable
from hanlex.models.layers.crf import Decoded
from hanlex.models.method import require_between
from hanlex.models.stages import Counting, Stage
from hanlex.text.key_index import Integers
from hanlex.text.sentences import Sentence
from hanlex.text.tokens import Tokens

_NEIGHBOURS = ("pos[-1]", "pos[1]")
_RULES = (
    "word[-1]",
    "word[1]",
    "pos[-2] pos[-1]",
    "pos[1] pos[2]",
    "pos[-1] pos[1]",
    "word[-2] pos[-1]",
    "word[-1] pos[-1]",
    "pos[1] word[2]",
)
_FIRST_WORDS = 200_000
_TIE_BREAK = 1e-3  # the weight of a word's own tag shares, which decide where no rule applies


@dataclass
class ReliableSettings(LabellerSettings):
    """The tagger.

    Args:
        tagger: The Markov bigram model, the Bayesian classifier, or context rules.
        word_dependent: Count a tag's neighbours for each word, and not over all words. Context rules always do.
        unseen_count: What is added to every count (expected likelihood estimation).
    """

    tagger: Literal["bigram", "bayes", "context-rules"]
    word_dependent: bool
    unseen_count: float

    def __post_init__(self) -> None:
        require_between(self, 1e-6, 1e3, "unseen_count")


class ReliableTagger(Labeller):
    Settings = ReliableSettings
    settings: ReliableSettings
    task = "tag"
    streams = True
    batch_tokens = 2**14

    def __init__(self, settings: ReliableSettings) -> None:
        super().__init__(settings)
        patterns = _RULES if settings.tagger == "context-rules" else _NEIGHBOURS
        prefix = "word " * (settings.word_dependent or settings.tagger == "context-rules")
        self.patterns = parse_templates([prefix + pattern for pattern in patterns])

    def build(self) -> None:
        self.first_pass = MarkovTagger(len(self.scheme))
        self.contexts = CountTable(len(self.scheme))

    def stages(self, train: Any, dev: Sequence[Sentence]) -> Iterator[Stage]:
        """The counts are streamed. A learned analyzer cannot be, so it trains on the first sentences only."""
        head = _first_sentences(train)
        self.learn_format(head, train)

        def count(chunk: Chunk) -> tuple[Tally, Tensor, Tensor]:
            tokens, spans, _ = self.corpus(chunk.records)
            tokens, tags = tokens.cut(limits.CHAIN_TOKENS), self.scheme.encode(spans, len(tokens))
            return self.first_pass.tally(tokens, tags), self._keys(Attributes(tokens, {}), tags), self.tensor(tags)

        def accumulate(counted: tuple[Tally, Tensor, Tensor]) -> None:
            tally, keys, tags = counted
            self.first_pass.accumulate(tally)
            self.contexts.accumulate(keys, tags)

        def update() -> None:
            self.first_pass.update()
            self.contexts.update()

        analyzer_stages = self.tokenizer.analyzer.stages(head)
        yield Counting(name="counts", batches=train.chunks, count=count, accumulate=accumulate, update=update)
        yield from analyzer_stages

    def decode(self, tokens: Tokens, must_open: Tensor) -> Decoded:
        first_tags, marginals = self.first_pass(tokens)
        is_known = self.first_pass.word_counts(Attributes(tokens, {})).any(1, keepdim=True)
        scores = torch.where(is_known, self.tag_scores(tokens, first_tags.cpu().numpy()), marginals)
        best, tags = functional.pad(scores, (0, 1)).sort(dim=1, descending=True, stable=True)
        confidence = best[:, 0] / (best[:, 0] + best[:, 1])
        return Decoded(tags[:, 0], confidence, torch.ones_like(confidence))

    def tag_scores(self, tokens: Tokens, context_tags: Integers) -> Tensor:
        """[tokens, tags], not normalised. Only the tags that a word had in training are candidates."""
        attributes = Attributes(tokens, {})
        unseen = self.settings.unseen_count
        word_counts = self.first_pass.word_counts(attributes)
        in_context = self.contexts(self._keys(attributes, context_tags))
        candidates = word_counts > 0
        overall = self.first_pass.steps.sum(0)

        def among_candidates(counts: Tensor) -> Tensor:
            return functional.normalize((counts + unseen) * candidates, p=1, dim=-1)

        if self.settings.tagger == "context-rules":
            by_rule = in_context.transpose(0, 1)
            votes = (among_candidates(by_rule) * by_rule.any(2, keepdim=True)).sum(0)
            return votes + _TIE_BREAK * among_candidates(word_counts)
        totals = word_counts if self.settings.word_dependent else overall
        before, after = ((in_context[:, side] + unseen) / (totals + unseen * (len(overall) + 1)) for side in (0, 1))
        if self.settings.tagger == "bayes":
            return before * after * among_candidates(word_counts)
        word_given_tag = (word_counts + unseen) / (overall + unseen * len(self.first_pass.words.keys))
        return among_candidates(in_context[:, 0]) * after * word_given_tag

    def _keys(self, attributes: Attributes, tags: Integers) -> Tensor:
        attributes["pos"] = tags
        return self.tensor(feature_keys(self.patterns, attributes))


def _first_sentences(sentences: Iterable[Sentence]) -> list[Sentence]:
    first = []
    words = 0
    for sentence in sentences:
        first.append(sentence)
        words += len(sentence.words)
        if words >= _FIRST_WORDS:
            break
    return first
