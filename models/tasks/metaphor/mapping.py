"""Source domains of metaphors, and their mapping principles (Chung, Ahrens and Huang).

The paper sorts expressions by hand. Here a word has the domain of the examples that are near it in WordNet and SUMO.
"""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.core.results import Ranking, Rows, Scored, ranking
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.formats.rule_files import read_rule_file, rule_folder
from hanlex.data.records.analysed_sentences import WORDNET_POS
from hanlex.data.records.corpus import all_sentences, read_texts
from hanlex.data.records.metaphors import Metaphor, metaphor_of
from hanlex.data.resources import sumo
from hanlex.data.resources.locations import find_resource
from hanlex.data.resources.sumo import Sumo, read_sumo
from hanlex.data.resources.word_lists import read_word_list
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.inverted_index import InvertedIndex
from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import TableModule, best_first
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.metaphor.expressions import KINDS, expressions
from hanlex.models.tasks.metaphor.meanings import concept_of, meaning_of
from hanlex.text.index_terms import folded
from hanlex.text.vocabulary import Vocabulary, lengths_of

logger = logging.getLogger(__name__)

_AXIOMS, _BATCH = 2, 1024

Expression = tuple[str, str]  # a lemma and its category


@dataclass
class MetaphorSettings:
    """Metaphors.

    Args:
        analyzer: What tags the text. With auto, each text's language decides.
        target: For a raw corpus: the target word, or several with commas between, such as economy,经济.
        compare: A second corpus, in any of the languages.
        domains: For a raw corpus: a YAML file of source domains, or general.
        lexicon: A list of words, each with its domain, which overrides all else. The domain - marks a word as literal.
        sumo: A folder with SUMO; auto for the data set ontology-sumo, if it is there; or none.
        sharpness: An example votes with its cosine to this power.
        same_target: And so many times more if it has the same target word.
        least_similarity: In a corpus, a word with no example this near is literal.
    """

    analyzer: str
    target: str | None
    compare: str | None
    domains: str
    lexicon: str | None
    sumo: str
    sharpness: float
    same_target: float
    least_similarity: float

    def __post_init__(self) -> None:
        require_between(self, 0.1, 100, "sharpness", "same_target")
        require_between(self, 0, 1, "least_similarity")


class MetaphorMapping(Method, TableModule):
    Settings = MetaphorSettings
    settings: MetaphorSettings
    adjustable = ("sharpness", "same_target")
    examples: Tensor  # [examples, 2] the domain and the target word

    def __init__(self, settings: MetaphorSettings) -> None:
        super().__init__(settings)
        self.analyzer, self.index, self.sumo = SentenceAnalyzer(settings.analyzer), InvertedIndex(), Sumo()
        self.domains, self.targets, self.features = Vocabulary[str](), Vocabulary[str](), Vocabulary[str]()
        self.lexicon, self.rows = dict[str, str](), list[dict[str, Any]]()
        self.register_buffer("examples", torch.empty(0, dtype=torch.long))

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        settings, is_raw = self.settings, isinstance(train[0], str)
        if is_raw and not settings.target:
            raise HanlexError("A raw corpus needs the word whose metaphors are wanted. Give it as --model.target.")
        self.analyzer.choose()
        if not (folder := find_resource(settings.sumo, sumo.DATA_SET)):
            logger.warning(
                "Without SUMO there are no axioms, and WordNet alone relates words. Name it with --model.sumo."
            )
        self.sumo = read_sumo(folder) if folder else Sumo()
        self.lexicon = (
            {folded(one.text): one.label or "-" for one in read_word_list(settings.lexicon)} if settings.lexicon else {}
        )
        seeds, concepts = _read_domains(settings.domains) if is_raw else (train, {})
        yield once("examples", lambda: self._hold(seeds))
        if is_raw:
            others = (
                {Path(settings.compare).name: read_texts(settings.compare, ReadOptions())} if settings.compare else {}
            )
            yield once("corpus", lambda: self._survey({"corpus": train, **others}, concepts))

    def table(self) -> Rows:
        if not self.settings.target:
            raise HanlexError(
                "This model learnt from labelled metaphors. For a table, run it on a corpus with --model.target."
            )
        return Rows(self.rows)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        metaphors = [metaphor_of(item, f"item {number}") for number, item in enumerate(items, 1)]
        return [ranking(item, own[:top_k]) for item, own in zip(items, self._domains(metaphors), strict=True)]

    def _hold(self, examples: Sequence[Metaphor]) -> None:
        self.domains = Vocabulary(one.domain for one in examples)
        self.targets = Vocabulary(folded(one.target_word) for one in examples)
        self.features = Vocabulary(feature for one in examples for feature in self._meaning(one))
        numbers = [(self.domains.index[one.domain], self.targets.index[folded(one.target_word)]) for one in examples]
        self.examples = self.tensor(np.array(numbers))
        self.index.hold(self._vectors(examples), len(self.features))

    def _domains(self, metaphors: Sequence[Metaphor], least: float = 0.0) -> list[Scored]:
        found: list[Scored] = []
        for first in range(0, len(metaphors), _BATCH):
            own = metaphors[first : first + _BATCH]
            cosines = self.index(self._vectors(own)).double()
            targets = self.tensor(self.targets.encode([[folded(one.target_word) for one in own]]).T)
            votes = (cosines * (cosines >= least)) ** self.settings.sharpness
            votes *= self.settings.same_target ** (targets == self.examples[:, 1])
            sums = votes.new_zeros(len(own), len(self.domains)).index_add_(1, self.examples[:, 0], votes)
            shares = sums / sums.sum(1, keepdim=True).clamp(min=1e-300)
            for one, ranked in zip(own, best_first(shares, None, 5), strict=True):
                listed = self.lexicon.get(folded(re.sub(r"\.[nva]$", "", one.source_word)))
                voted = [(self.domains.entries[at], share) for at, share in ranked if share]
                found.append([(listed, 1.0)] * (listed != "-") if listed else voted)
        return found

    def _meaning(self, metaphor: Metaphor) -> dict[str, float]:
        word, pos = re.fullmatch(r"(?s)(.*?)(?:\.([nva]))?", metaphor.source_word).groups("")  # type: ignore[union-attr]
        return meaning_of(word, pos, self.sumo) if word else {}

    def _vectors(self, metaphors: Sequence[Metaphor]) -> SparseRows:
        meanings = list(map(self._meaning, metaphors))
        ids = self.tensor(
            np.array([self.features.index.get(one, -1) for own in meanings for one in own], dtype=np.int64)
        )
        weights = self.tensor(np.array([weight for own in meanings for weight in own.values()], dtype=np.float32))
        return SparseRows(starts_of(self.tensor(lengths_of(meanings))), ids, weights).unit().where(ids >= 0)

    def _survey(self, corpora: dict[str, Sequence[str]], concepts: dict[str, str]) -> None:
        found = {name: self._by_domain(texts) for name, texts in corpora.items()}
        if not any(found.values()):
            raise HanlexError(
                f"The corpus has no metaphor of {self.settings.target}. Give --model.target as a lemma that it holds."
            )
        self.rows = []
        for name, domains in found.items():
            for domain, uses in sorted(domains.items(), key=lambda pair: -sum(map(len, pair[1].values()))):
                counts = Counter({expression: len(sentences) for expression, sentences in uses.items()})
                (prototype, category), _ = counts.most_common(1)[0]
                row = {"corpus": name, "domain": domain, "types": len(counts), "tokens": counts.total()}
                for letter, kind in KINDS.items():
                    row[kind] = ", ".join(
                        f"{word} {count}" for (word, own), count in counts.most_common() if own == letter
                    )
                row |= {"prototype": prototype, "concept": concepts.get(domain, "")}
                row["axioms"] = " ".join(self._axioms(concepts.get(domain, ""), prototype, category))
                if len(found) > 1:
                    row["tokens_in_the_other"] = sum(
                        len(own) for one in found if one != name for own in found[one].get(domain, {}).values()
                    )
                self.rows.append(row | {"example": min(uses[prototype, category], key=len)})

    def _by_domain(self, texts: Sequence[str]) -> dict[str, dict[Expression, list[str]]]:
        """The sentences of each expression."""
        targets = {folded(word.strip()) for word in (self.settings.target or "").split(",")}
        stems = [word[:-2] if word.isascii() and len(word) > 4 else word for word in targets]
        uses = defaultdict(list)
        for sentence in self.analyzer(
            [one for one in all_sentences(texts) if any(map(folded(one).__contains__, stems))]
        ):
            for expression in expressions(sentence, targets):
                uses[expression].append(sentence.text)
        words = [Metaphor(f"{lemma}.{WORDNET_POS[letter]}") for lemma, letter in uses]
        found: dict[str, dict[Expression, list[str]]] = defaultdict(dict)
        for expression, ranked in zip(uses, self._domains(words, self.settings.least_similarity), strict=True):
            if ranked:
                found[ranked[0][0]][expression] = uses[expression]
        return found

    def _axioms(self, concept: str, prototype: str, category: str) -> list[str]:
        """Of the domain's concept: the shortest that speak of the prototype's concept, or of the nearest above it."""
        own = concept_of(prototype, WORDNET_POS[category], self.sumo) if prototype.isascii() else ""
        lineage = [one for one in self.sumo.lineage(own) if one != concept]

        def nearness(rule: str) -> tuple[int, int]:
            words = re.split(r"[\s()?]", rule.lower())
            return next((at for at, one in enumerate(lineage) if one and one.lower() in words), len(lineage)), len(rule)

        return sorted(self.sumo.rules_about(concept), key=nearness)[:_AXIOMS] if concept else []

    def get_extra_state(self) -> list[Any]:
        vocabularies = [one.entries for one in (self.domains, self.targets, self.features)]
        return [vocabularies, vars(self.sumo), self.lexicon, self.rows]

    def set_extra_state(self, state: list[Any]) -> None:
        self.domains, self.targets, self.features = map(Vocabulary, state[0])
        self.sumo, self.lexicon, self.rows = Sumo(**state[1]), state[2], state[3]


def _read_domains(name: str) -> tuple[list[Metaphor], dict[str, str]]:
    domains = read_rule_file(rule_folder(__file__), name)
    for domain, own in domains.items():
        if not (
            isinstance(own, dict) and isinstance(own.get("concept", ""), str) and str(own.get("words", "")).strip()
        ):
            raise HanlexError(f"{name}: the domain {domain} needs its words, and may name a concept.")
    words = {
        domain: own["words"].split() if isinstance(own["words"], str) else own["words"]
        for domain, own in domains.items()
    }
    seeds = [Metaphor(str(word), domain=domain) for domain, own in words.items() for word in own]
    return seeds, {domain: own.get("concept", "") for domain, own in domains.items()}
