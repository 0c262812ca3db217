"""Noun-verb frames by a ranker that learns from a treebank. Each noun picks a verb, or none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.data.records.analysed_sentences import Analysis, analysis_of
from hanlex.data.records.dependency_treebanks import noun_verb_arcs
from hanlex.data.records.text_items import texts_of
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.inner import InnerMethods, built
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once, prefixed
from hanlex.models.tasks.frames.arguments import NO_VERB, Choice, argument_choices
from hanlex.models.tasks.frames.clause_reader import NOUN, Word, pos_of_category
from hanlex.models.tasks.frames.frame_finder import Frame, Frames, FrameSettings, main_sememe
from hanlex.text.sentences import Sentence, Spans, with_offsets

_TAGGER = "tag/crf"
_BATCH_SENTENCES = 1000


@dataclass
class LearnedFrameSettings(FrameSettings):
    """The ranker.

    Args:
        variance: Of the Gaussian prior.
        iterations: Of L-BFGS.
        threshold: The least probability of a pair. Raise it for precision.
        analyzer: A parser, such as zh, whose words, tags and links the ranker sees. With none, a tagger is trained.
    """

    variance: float
    iterations: int
    threshold: float
    analyzer: str | None = None

    def __post_init__(self) -> None:
        require_between(self, 1e-6, 1e6, "variance", "iterations")
        require_between(self, 0, 1, "threshold")


class LearnedFrames(Frames):
    Settings = LearnedFrameSettings
    settings: LearnedFrameSettings
    adjustable = ("threshold",)

    def __init__(self, settings: LearnedFrameSettings) -> None:
        super().__init__(settings)
        if settings.analyzer:
            self.analyzer = SentenceAnalyzer(settings.analyzer)
        else:
            self.tagger = InnerMethods({_TAGGER: built(_TAGGER, {})})
        self.ranker = Ranker(1, settings.variance)

    def stages(self, train: Sequence[Analysis], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        if not any(map(noun_verb_arcs, train)):
            raise HanlexError("The treebank has no noun as a verb's subject or object. Check its tags and relations.")
        self.find_hownet()
        if self.settings.analyzer:
            self.analyzer.choose()
        else:
            tagger: Any = self.tagger[0]
            yield from prefixed("tagger", tagger.stages(list(map(_tagged, train)), ()))

        def parts() -> list[Taught]:
            batches = (train[first : first + _BATCH_SENTENCES] for first in range(0, len(train), _BATCH_SENTENCES))
            return [part for part in map(self._training_examples, batches) if len(part[1])]

        yield from ranking_stage("arguments", self.ranker, parts, self.settings.iterations)
        yield once("senses", lambda: self.learn_senses(train))
        if unlabelled:
            yield once("discovery", lambda: self.keep_frames(texts_of(unlabelled)))

    def frames(self, texts: Sequence[str]) -> list[list[Frame]]:
        batches = (texts[first : first + _BATCH_SENTENCES] for first in range(0, len(texts), _BATCH_SENTENCES))
        return [frames for batch in batches for frames in self._frames_of(self._analysed(batch))]

    def _analysed(self, texts: Sequence[str]) -> list[Analysis]:
        if self.settings.analyzer:
            return self.analyzer(texts)
        tagger: Any = self.tagger.eval()[0]
        return [analysis_of(with_offsets(sentence)) for sentence in tagger.annotate(texts)]

    def _frames_of(self, sentences: Sequence[Analysis]) -> list[list[Frame]]:
        frames: list[list[Frame]] = [[] for _ in sentences]
        if not (choices := self._choices(sentences)):
            return frames
        chances, best = self.ranker(_options(choices))[:, 1:].exp().max(1)
        pairs = [
            (row, _word(sentences[row], choice.noun), _word(sentences[row], choice.verbs[1 + index]), round(chance, 4))
            for (row, choice), chance, index in zip(choices, chances.tolist(), best.tolist(), strict=True)
            if chance >= self.settings.threshold
        ]
        senses = self.best_senses([(noun.text, verb.text) for _, noun, verb, _ in pairs])
        for (row, noun, verb, chance), (pair_senses, _) in zip(pairs, senses, strict=True):
            frames[row].append(Frame(noun, verb, pair_senses, "argument", chance))
        return frames

    def _training_examples(self, trees: Sequence[Analysis]) -> Taught:
        verbs = [{noun: verb for noun, _, verb, _ in noun_verb_arcs(tree)} for tree in trees]
        if self.settings.analyzer:
            sentences = self._analysed([tree.text for tree in trees])
        else:
            sentences = [tree._replace(heads=(), relations=()) for tree in trees]
        choices = self._choices(sentences)
        right = []
        for row, choice in choices:
            starts = sentences[row].starts
            is_right = [
                verb != NO_VERB and starts[verb] == verbs[row].get(starts[choice.noun]) for verb in choice.verbs
            ]
            right += [not any(is_right), *is_right[1:]]
        return _options(choices), np.array(right, dtype=bool)

    def _choices(self, sentences: Sequence[Analysis]) -> list[tuple[int, Choice]]:
        class_of: Callable[[str, str], str] = cache(self._class_of)
        return [
            (row, choice) for row, sentence in enumerate(sentences) for choice in argument_choices(sentence, class_of)
        ]

    def _class_of(self, lemma: str, category: str) -> str:
        """By its first sense."""
        pos = pos_of_category(category)
        if not (senses := self.hownet.definitions(lemma, pos)):
            return ""
        return str(self.noun_class(senses[0])) if pos == NOUN else main_sememe(senses[0])


def _options(choices: Sequence[tuple[int, Choice]]) -> Options:
    features = [option for _, choice in choices for option in choice.features]
    return Options.of([len(choice.verbs) for _, choice in choices], [[0.0]] * len(features), features)


def _word(sentence: Analysis, position: int) -> Word:
    pos = pos_of_category(sentence.categories[position])
    return Word(sentence.lemmas[position], sentence.starts[position], sentence.ends[position], pos)


def _tagged(tree: Analysis) -> Sentence:
    return Sentence(tree.text, tree.words, tree.starts, tree.ends, spans=Spans(tree.starts, tree.ends, tree.tags))
