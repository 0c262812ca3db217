"""What the trained transliteration methods share: names in, aligned words to learn from, and rankings out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass
from functools import cache
from typing import Any, ClassVar, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.results import Ranking, Scored
from hanlex.data.records.listed_names import ListedName, read_listed_names
from hanlex.data.records.pairs import NamePair, origin_of
from hanlex.data.resources.word_lists import read_word_list
from hanlex.models.layers.alignment import UnitAligner
from hanlex.models.layers.paths import Paths
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.transliterate.name_method import NameMethod, NameSettings
from hanlex.models.tasks.transliterate.name_training import NameTraining, References, candidate_pools, review_threshold
from hanlex.models.transduction.candidate_scores import MODEL_CANDIDATES, Pool, TargetWords, beam_for
from hanlex.models.transduction.label_table import LabelTable
from hanlex.models.transduction.name_lists import NameList
from hanlex.models.transduction.names import NameFormat
from hanlex.models.transduction.origins import ENGLISH
from hanlex.models.transduction.word_lattices import Unit, WordLattices, unit_shapes
from hanlex.models.transduction.word_pairs import WordPair, dev_words, growth, learn_format, word_pieces
from hanlex.models.transduction.word_speller import Word
from hanlex.text.name_keys import name_key

TRAINING = "training"  # the source of a name that the training data list

_KNOWN_SCORE = 0.97


@dataclass
class TransliteratorSettings(NameSettings):
    """Alignment, search, and what is done round them.

    Args:
        max_source: The most source symbols that together stand for one target symbol.
        max_target: The most target symbols for one source symbol. If null, it follows from the data.
        size_penalty: How strongly the alignment avoids long units.
        alignment_passes: Iterations of EM.
        beam: How many hypotheses the search keeps.
        lookup: Look a name up among those of the training data and of `known_names` before guessing.
        known_names: A file of more names to look up, which are not trained on.
        target_words: A list of the target language's words and names, perhaps with frequencies. Candidates in it gain.
        guess_origin: For Hangul, also try the rules of the languages that a name looks like.
        calibrate: Weigh the candidates on dev, so that scores are probabilities. The two settings before need it.
    """

    max_source: int
    max_target: int | None
    size_penalty: float
    alignment_passes: int
    beam: int
    _: KW_ONLY
    lookup: bool = False
    known_names: str | None = None
    target_words: str | None = None
    guess_origin: bool = False
    calibrate: bool = False

    def __post_init__(self) -> None:
        NameSettings.__post_init__(self)
        if (self.target_words or self.guess_origin) and not self.calibrate:
            raise HanlexError("--model.target_words and --model.guess_origin need --model.calibrate true.")
        require_between(self, 1, 16, "max_source", "max_target")
        require_between(self, 0, 10, "size_penalty")
        require_between(self, 1, 1000, "alignment_passes", "beam")


class Corpus(NamedTuple):
    train: list[list[Unit]]
    dev: list[list[Unit]]  # the training words again, if no dev word can be read
    dev_words: list[WordPair]  # of English or no origin, with those that could not be aligned
    train_origins: list[str]  # of each word, or ""
    dev_origins: list[str]
    origins: list[str]  # those to be learnt
    has_symbols: bool  # whether the targets are spaced symbols

    def of_usual_origin(self) -> list[list[Unit]]:
        """The words that no other origin than English claims, and single units for letters that those lack."""
        usual = [units for units, origin in zip(self.train, self.train_origins, strict=True) if origin in ("", ENGLISH)]
        letters = {letter for units in usual for unit in units for letter in unit.source}
        others = {unit for units in self.train for unit in units if not letters.issuperset(unit.source)}
        return usual + [[unit] for unit in sorted(others)]


class Transliterator(NameMethod):
    """A subclass labels each source symbol with the target symbols that it writes, which may be none."""

    settings: TransliteratorSettings
    adjustable: ClassVar[tuple[str, ...]] = (*NameMethod.adjustable, "lookup", "guess_origin")
    learns_origins = False  # whether the letter model is conditioned on a word's origin

    def __init__(self, settings: TransliteratorSettings) -> None:
        super().__init__(settings)
        self.aligner = UnitAligner(settings.size_penalty)
        self.name_format = NameFormat("", None, False, " ", "-", {})
        self.labels = LabelTable()
        self.name_training = NameTraining()

    def model_stages(self, corpus: Corpus) -> Iterator[Stage]:
        raise NotImplementedError

    def search(self, words: Sequence[str], origin: str, beam: int) -> Paths:
        raise NotImplementedError

    def stages(self, train: Sequence[NamePair], dev: Sequence[NamePair]) -> Iterator[Stage]:
        settings = self.settings
        self.name_format, words = learn_format(train, settings.max_target)
        self._read_lists(train)
        held_out = dev_words(dev, self.name_format) if dev and self.needs_dev else []
        max_target = settings.max_target or max(2, *map(growth, words))
        lattices = WordLattices(words + held_out, unit_shapes(settings.max_source, max_target))
        yield lattices.em_stage("alignment", self.aligner, words, settings.alignment_passes)

        aligned = dict(zip(words, lattices.align(self.aligner, words), strict=True))
        self.labels = LabelTable(sorted({unit.target for units in aligned.values() for unit in units}))
        aligned_dev = dict(zip(held_out, lattices.align(self.aligner, held_out), strict=True))
        train_units, train_origins = self._by_origin(train, words, aligned)
        dev_units, dev_origins = self._by_origin(dev, held_out, aligned_dev)
        usual_dev = dev_words(self._of_usual_origin(dev), self.name_format) if held_out else []
        yield from self.model_stages(
            Corpus(
                train_units,
                dev_units or train_units,
                usual_dev,
                train_origins,
                dev_origins or train_origins,
                self.knowledge.value.learnt_origins,
                bool(self.name_format.symbols),
            )
        )
        if settings.lookup:
            yield once("known names", lambda: self._list_names(train))
        if settings.guess_origin and self.name_format.writes_latin_in_hangul:
            yield from self._guesser_stages(train)
        if settings.calibrate:
            yield from self._calibration_stages(self._of_usual_origin(dev))

    def spell_words(self, words: list[str], origin: str, top_k: int) -> list[Scored]:
        paths = self.search(words, origin, beam_for(self.settings.beam, top_k, self.settings.calibrate))
        return self.labels.rank(*paths.arrays(), self.name_format, top_k)

    def predict_for_dev(self, items: Sequence[object], top_k: int) -> list[Ranking]:
        """A list of known names may well hold the dev names, and looking those up would measure nothing."""
        speller = self.speller(top_k)
        speller.words.looks_up &= not self.settings.known_names
        return speller(items, top_k, warns=False)

    def adjust(self, changes: Mapping[str, Any]) -> None:
        knowledge = self.knowledge.value
        for name, is_learnt in (("lookup", knowledge.known), ("guess_origin", knowledge.guessed_origins)):
            if changes.get(name) is True and not (is_learnt or getattr(self.settings, name)):
                raise HanlexError(f"This model was trained without {name}. Train it again with --model.{name} true.")
        super().adjust(changes)

    def _read_lists(self, train: Sequence[NamePair]) -> None:
        settings = self.settings
        if settings.known_names and not settings.lookup:
            raise HanlexError("--model.known_names needs --model.lookup true.")
        self._known = read_listed_names(settings.known_names, "known", _KNOWN_SCORE) if settings.known_names else []
        if settings.target_words:
            entries = read_word_list(settings.target_words)
            self.knowledge.update(target_words=TargetWords.of((entry.text, entry.frequency) for entry in entries))
        origins = sorted(set(map(origin_of, train)) - {""}) if self.learns_origins else []
        # One origin for all names is no condition.
        is_constant = len(set(map(origin_of, train))) == 1
        self.knowledge.update(learnt_origins=[] if is_constant else origins)
        self.read_own_files()

    def _list_names(self, train: Sequence[NamePair]) -> None:
        """Of a training name's several spellings, the model's favourite comes first."""
        self.eval()
        named = {name_key(entry.source) for entry in self._known}  # the list has the last word on these
        pairs = [pair for pair in train if name_key(pair.source) not in named]
        doubtful = [pair.source for pair in pairs if len(pair.targets) > 1]
        results = self.speller(MODEL_CANDIDATES)(doubtful, MODEL_CANDIDATES) if doubtful else []
        scores = {
            (result["input"], option["text"]): option["score"] for result in results for option in result["candidates"]
        }
        listed = [
            ListedName(pair.source, target, origin_of(pair), TRAINING, _KNOWN_SCORE)
            for pair in sorted(pairs, key=lambda pair: origin_of(pair) not in ("", ENGLISH))
            for target in sorted(pair.targets, key=lambda target: -scores.get((pair.source, target), 0.0))
        ]
        self.knowledge.update(known=NameList.of([*self._known, *listed]))

    def _of_usual_origin(self, pairs: Sequence[NamePair]) -> list[NamePair]:
        others = set(self.knowledge.value.learnt_origins) - {ENGLISH}
        return [pair for pair in pairs if origin_of(pair) not in others]

    def _by_origin(
        self, pairs: Sequence[NamePair], words: Sequence[WordPair], aligned: Mapping[WordPair, list[Unit]]
    ) -> tuple[list[list[Unit]], list[str]]:
        """The aligned words, each once for each of its origins."""
        labelled = [(word, "") for word in words]
        if learnt := self.knowledge.value.learnt_origins:
            groups = defaultdict(list)
            for pair in pairs:
                groups[origin_of(pair) if origin_of(pair) in learnt else ""].append(pair)
            if ENGLISH in groups:  # a name of no given origin is read as English is
                groups[""] += groups[ENGLISH]
            if not groups[""]:
                groups[""] = list(pairs)
            by_origin = ((origin, dev_words(group, self.name_format)) for origin, group in sorted(groups.items()))
            labelled = [(word, origin) for origin, group in by_origin for word in dict.fromkeys(group)]
        kept = [(aligned[word], origin) for word, origin in labelled if aligned.get(word)]
        return [units for units, _ in kept], [origin for _, origin in kept]

    def _references(self, pairs: Sequence[NamePair]) -> References:
        references: References = defaultdict(set)
        pieces = word_pieces(pairs, self.name_format) if pairs else []
        for (piece, _), text in zip(pieces, self.name_format.spell([target for _, target in pieces]), strict=True):
            references[Word(piece.word, piece.written, "")].add(text)
        return references

    def _guesser_stages(self, train: Sequence[NamePair]) -> Iterator[Stage]:
        rules = self.knowledge.value.rules
        return self.name_training.guesser_stages(
            self._references(train),
            list(rules.values()),
            lambda guesser: self.knowledge.update(guesser=guesser, guessed_origins=list(rules)),
        )

    def _calibration_stages(self, dev: Sequence[NamePair]) -> Iterator[Stage]:
        """Without dev, the weights stay at their priors."""
        references = self._references(dev)

        @cache
        def pools() -> list[tuple[list[Word], Pool]]:
            self.eval()
            return candidate_pools(list(references), self.speller().words)

        def finish() -> None:
            weights = self.name_training.weights()
            self.knowledge.update(weights=weights, review_below=review_threshold(pools(), weights))

        if references:
            yield self.name_training.scores_stage(references, pools)
        yield once("review", finish)

    def get_extra_state(self) -> dict[str, Any]:
        return {"name_format": asdict(self.name_format), "labels": self.labels.entries}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.name_format = NameFormat(**state["name_format"])
        self.labels = LabelTable(state["labels"])
