"""Finding names' transliterations in translated sentences, with Lin, Wu and Chang's unit model (their equation 5)."""

import logging
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import torch
from anyascii import anyascii

from hanlex.core import limits
from hanlex.core.batching import batch_by_size
from hanlex.core.errors import HanlexError
from hanlex.core.extras import is_installed
from hanlex.core.results import Rows, ranking
from hanlex.data.records.name_contexts import NameInContext, Query, english_names, is_corpus, parse_query
from hanlex.data.records.pairs import Pair
from hanlex.data.resources.places import PLACE_SCRIPTS, place_names
from hanlex.models.layers.span_match import best_spans
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.mine_names.match_scores import channel_scores, paper_scores
from hanlex.models.tasks.mine_names.particles import ending_costs
from hanlex.models.transduction.unit_model import NOTHING, UnitModel, UnitSettings
from hanlex.models.transduction.word_pairs import learn_format
from hanlex.text import hangul
from hanlex.text.han import simplified
from hanlex.text.unicode import main_script, script_of, usual_spelling
from hanlex.text.vocabulary import Vocabulary, lengths_of
from hanlex.text.words import SPACES

logger = logging.getLogger(__name__)

_RANDOM_LETTER = math.log(1 / 18)  # about what a letter of English costs with no context
_SILENT_LETTER = -12.0  # for any letter, so that one the model lacks is no dead end
_OPENING_COST = 2.0  # about what the match types charge any span, which says nothing against this one
_BATCH_CELLS = 2**16


@dataclass
class MinerSettings(UnitSettings):
    """Matching and listing.

    Args:
        scoring: The paper's P(character | unit), or the channel's P(unit | character).
        background: For the paper's scoring: the probability of a character outside the name.
        min_confidence: A name list leaves out the pairs below this.
    """

    scoring: Literal["paper", "channel"]
    background: float
    min_confidence: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1e-12, 1, "background")
        require_between(self, 0, 1, "min_confidence")


class Found(NamedTuple):
    text: str
    score: float


class NameMiner(Method):
    Settings = MinerSettings
    settings: MinerSettings
    adjustable = ("background", "min_confidence")

    def __init__(self, settings: MinerSettings) -> None:
        super().__init__(settings)
        self.model = UnitModel(settings)
        self.set_extra_state({"script": None, "names": []})

    def stages(self, train: Sequence[Pair | NameInContext], dev: Sequence[Any]) -> Iterator[Stage]:
        pairs = [
            Pair(record.name, (record.target,)) if isinstance(record, NameInContext) else record for record in train
        ]
        if is_corpus(pairs):
            script = main_script(pair.targets[0] for pair in pairs)
            if script not in PLACE_SCRIPTS:
                raise HanlexError(
                    "A corpus alone is enough only for Chinese and Korean. Train on a list of name pairs."
                )
            logger.info("The training data are sentences, so the model learns from GeoNames' place names instead.")
            pairs = place_names(script)
        name_format, words = learn_format(pairs)
        units = [
            (_letters(source), simplified(hangul.from_jamo(target))) for source, target in words if _letters(source)
        ]
        if not units or name_format.target_script == "LATIN":
            raise HanlexError("mine-names needs names in the Latin script, with their spellings in another script.")
        self.set_extra_state({"script": name_format.target_script, "names": sorted({word for word, _ in units})})
        yield self.model.stage(list(dict.fromkeys(units)))

    def predict(self, items: Sequence[object], top_k: int) -> list[Any]:
        """A ranking for each item that has a name; or for a corpus, one table of names."""
        queries = []
        for number, item in enumerate(items, 1):
            try:
                queries.append(parse_query(item))
            except HanlexError as error:
                raise HanlexError(f"item {number}: {error}") from None
        corpus = [query for query in queries if query.name is None and (query.english or query.translation)]
        if corpus and any(query.name is not None for query in queries):
            raise HanlexError("Some items have a name and some have none. Give each a name, or none of them.")
        if corpus:
            return self._name_list(corpus)
        matches = self._find([(query.name or "", query.translation) for query in queries], self.settings.scoring, top_k)
        return [
            ranking(item, _as_shares(spans)) | {"seen": _letters(query.name or "") in self._names}
            for item, query, spans in zip(items, queries, matches, strict=True)
        ]

    def _name_list(self, corpus: Sequence[Query]) -> Rows:
        names = english_names([query.english for query in corpus])
        # A name that the translator left in Latin letters has no transliteration to find.
        asked = [
            (name, query)
            for query, query_names in zip(corpus, names, strict=True)
            for name in query_names
            if name not in query.translation
        ]
        matches = self._find([(name, query.translation) for name, query in asked], self.settings.scoring, 1)
        occurrences = defaultdict(list)
        for (name, query), spans in zip(asked, matches, strict=True):
            if spans:
                occurrences[name, spans[0].text].append(query)

        rows = []
        for (name, text), spans in zip(occurrences, self._find(list(occurrences), "channel", 1, False), strict=True):
            examples = occurrences[name, text]
            # The log odds against unrelated letters. Finding the same pair again adds to them.
            odds = spans[0].score - _RANDOM_LETTER * len(_letters(name)) + math.log(len(examples)) + _OPENING_COST
            shortest = min(examples, key=lambda query: len(query.english))
            row = {
                "name": name,
                "transliteration": text,
                "count": len(examples),
                "confidence": round(_sigmoid(odds), 4),
            }
            rows.append((odds, row | {"english": shortest.english, "translation": shortest.translation}))
        rows.sort(key=lambda scored: -scored[0])
        return Rows(row for odds, row in rows if _sigmoid(odds) >= self.settings.min_confidence)

    def _find(
        self, queries: Sequence[tuple[str, str]], scoring: str, top_k: int, in_context: bool = True
    ) -> list[list[Found]]:
        """The best spans of each sentence for its name."""
        knows_particles = in_context and (scoring, self._script) == ("channel", "HANGUL") and is_installed("kiwipiepy")
        words, sentences = [_letters(name) for name, _ in queries], [usual_spelling(text) for _, text in queries]
        # A name of several words may be matched across the marks that stand between them.
        kept = [
            [place for place, character in enumerate(sentence) if name.isalpha() or character not in SPACES + "-"]
            for (name, _), sentence in zip(queries, sentences, strict=True)
        ]
        usable = [row for row, word in enumerate(words) if kept[row] and 0 < len(word) <= limits.WORD_SYMBOLS]
        best_spans: list[list[Found]] = [[] for _ in queries]
        # Both sides are padded, so the sentence sets the size, and the name counts as a long one.
        for batch in batch_by_size([len(places) * 16 for places in kept], _BATCH_CELLS, usable):
            texts = [simplified("".join(sentences[row][place] for place in kept[row])) for row in batch]
            scores, starts = self._match([words[row] for row in batch], texts, scoring)
            if knows_particles:
                costs = ending_costs([sentences[row] for row in batch], [kept[row] for row in batch], scores.shape[1])
                scores = scores - self.tensor(costs)
            best, ends = (part[:, :top_k] for part in scores.sort(dim=1, descending=True, stable=True))
            spans = zip(batch, best.tolist(), starts.gather(1, ends).tolist(), ends.tolist(), strict=True)
            for row, *columns in spans:
                for score, start, end in zip(*columns, strict=True):
                    if score > -math.inf:
                        best_spans[row].append(Found(sentences[row][kept[row][start] : kept[row][end - 1] + 1], score))
        return best_spans

    def _match(self, words: Sequence[str], texts: Sequence[str], scoring: str) -> tuple[torch.Tensor, torch.Tensor]:
        model = self.model
        characters = Vocabulary(
            [NOTHING, *(character for character in "".join(texts) if script_of(character) == self._script)]
        )
        units, unit_ids = model.unit_ids(words).unique(return_inverse=True)
        if scoring == "paper":
            table = paper_scores(model, units, characters.entries, self.settings.background)
        else:
            table = channel_scores(model, units, characters.entries)
        table[units < 0] = -math.inf
        table = torch.nn.functional.pad(table, (0, 1), value=-math.inf)  # for other scripts, and padding
        matches = table[unit_ids[..., None], self.tensor(characters.encode(texts))[:, None, None]]
        silences = table[unit_ids, 0]
        silences[..., 0].clamp_(min=_SILENT_LETTER)
        return best_spans(matches, silences, model.trigrams, self.tensor(lengths_of(words)))

    def get_extra_state(self) -> dict[str, Any]:
        return {"script": self._script, "names": sorted(self._names)}

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self._script, self._names = state["script"], set(state["names"])


def _letters(name: str) -> str:
    latin = "".join(character for character in usual_spelling(name) if script_of(character) == "LATIN")
    return "".join(filter(str.isalpha, anyascii(latin))).lower()


def _as_shares(spans: list[Found]) -> list[tuple[str, float]]:
    weights: dict[str, float] = {}
    for text, score in spans:
        weights.setdefault(text, math.exp(score - spans[0].score))
    return [(text, weight / sum(weights.values())) for text, weight in weights.items()]


def _sigmoid(odds: float) -> float:
    return (1 + math.tanh(odds / 2)) / 2
