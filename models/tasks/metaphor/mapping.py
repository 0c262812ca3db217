"""Source domains of metaphors, and their mapping principles (Chung, Ahrens and Huang).

A conceptual metaphor speaks of a target, such as the economy, in the words of a source domain: "the economy grew" draws
on PERSON. The paper explains each such mapping in four steps:

1. Collect the expressions that a corpus uses with the target word (`expressions.py`).
2. Sort them into source domains. The paper does so by hand. Here the examples that are near a word in WordNet and SUMO
   vote for its domain (`meanings.py`).
3. Take each domain's most frequent expression as its prototype, which suggests the mapping principle.
4. Check the prototype against the axioms that the ontology SUMO has for the domain's concept.

Labelled metaphors train step 2 alone. A raw corpus goes through all four, with the examples of a file of domains.
Given a sentence to predict, the model first finds its source word (`source_words.py`), which the paper does by hand.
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
from hanlex.core.results import Ranking, Row, Rows, Scored, Span, ranking
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.formats.rule_files import read_rule_file, rule_folder
from hanlex.data.records.analysed_sentences import WORDNET_POS, Analysis
from hanlex.data.records.corpus import all_sentences, read_texts
from hanlex.data.records.metaphors import Metaphor, metaphor_of
from hanlex.data.resources import sumo
from hanlex.data.resources.locations import find_resource
from hanlex.data.resources.sumo import Sumo, read_sumo
from hanlex.data.resources.word_lists import read_word_list
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.inverted_index import InvertedIndex
from hanlex.models.layers.ranker import Taught
from hanlex.models.layers.sparse_rows import SparseRows, starts_of
from hanlex.models.layers.tables import TableModule, best_first
from hanlex.models.learners import ranking_stage
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.metaphor.expressions import KIND_OF_CATEGORY, Expression, expressions
from hanlex.models.tasks.metaphor.meanings import concept_of, meaning_of
from hanlex.models.tasks.metaphor.source_words import SourceWord, SourceWordRanker, options_of, source_words
from hanlex.text.index_terms import folded
from hanlex.text.vocabulary import Vocabulary, lengths_of

logger = logging.getLogger(__name__)

_SHOWN_AXIOMS = 2
_BATCH_METAPHORS = 1024
_FEWEST_SENTENCES = 20  # to learn from where a source word stands
_ITERATIONS = 40
_TIE_DIGITS = 5  # shares of the vote that agree to so many digits are tied
_LITERAL = "-"  # as a word's domain in the lexicon
_POS_SUFFIX = re.compile(r"\.[nva]$")  # as in grow.v

Uses = dict[Expression, list[str]]  # the sentences in which each expression stands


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
        least_similarity: In a corpus, and in a sentence without labelled ones, a word with no example this near
            is literal.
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
    examples: Tensor  # [examples, 2] the numbers of each one's domain and target word

    def __init__(self, settings: MetaphorSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.index = InvertedIndex()
        self.finder = SourceWordRanker()
        self.sumo = Sumo()
        self.domains = Vocabulary[str]()
        self.targets = Vocabulary[str]()
        self.features = Vocabulary[str]()
        self.lexicon = dict[str, str]()
        self.rows = list[Row]()
        self.register_buffer("examples", torch.empty(0, dtype=torch.long))

    def stages(self, train: Sequence[Any], dev: Sequence[Any]) -> Iterator[Stage]:
        settings = self.settings
        is_raw = isinstance(train[0], str)
        if is_raw and not settings.target:
            raise HanlexError("A raw corpus needs the word whose metaphors are wanted. Give it as --model.target.")
        self.analyzer.choose()
        folder = find_resource(settings.sumo, sumo.DATA_SET)
        if not folder:
            logger.warning(
                "Without SUMO there are no axioms, and WordNet alone relates words. Name it with --model.sumo."
            )
        self.sumo = read_sumo(folder) if folder else Sumo()
        entries = read_word_list(settings.lexicon) if settings.lexicon else []
        self.lexicon = {folded(entry.text): entry.label or _LITERAL for entry in entries}
        examples, concepts = _read_domains(settings.domains) if is_raw else (train, {})
        yield once("examples", lambda: self._index_examples(examples))
        if is_raw:
            corpora = {"corpus": train}
            if settings.compare:
                corpora[Path(settings.compare).name] = read_texts(settings.compare, ReadOptions())
            yield once("corpus", lambda: self._survey(corpora, concepts))
        elif taught := self._sentence_examples(examples):
            yield from ranking_stage("source words", self.finder, lambda: taught, _ITERATIONS)

    def table(self) -> Rows:
        if not self.settings.target:
            raise HanlexError(
                "This model learnt from labelled metaphors. For a table, run it on a corpus with --model.target."
            )
        return Rows(self.rows)

    def predict(self, items: Sequence[Any], top_k: int) -> list[Ranking]:
        metaphors = [metaphor_of(item, f"item {number}") for number, item in enumerate(items, 1)]
        raw = [row for row, metaphor in enumerate(metaphors) if metaphor.text and not metaphor.source_word]
        found = dict(zip(raw, self._found([metaphors[row] for row in raw]), strict=True))
        metaphors = [found[row][0] if row in found else metaphor for row, metaphor in enumerate(metaphors)]
        results = []
        for row, (item, domains) in enumerate(zip(items, self._domains(metaphors), strict=True)):
            results.append(ranking(item, domains[:top_k]))
            if row in found:
                span = found[row][1]
                results[-1]["spans"] = [{**span, "label": domains[0][0]}] if span and domains else []
        return results

    def _found(self, texts: Sequence[Metaphor]) -> list[tuple[Metaphor, Span | None]]:
        """Each text's likeliest source word. With seeds alone, a word must be near one of them, as in a corpus."""
        least = 0.0 if len(self.finder.sparse.weights) else self.settings.least_similarity
        known = self._known_targets()
        found: list[tuple[Metaphor, Span | None]] = []
        for first in range(0, len(texts), _BATCH_METAPHORS):
            batch = texts[first : first + _BATCH_METAPHORS]
            sentences = self.analyzer([metaphor.text for metaphor in batch])
            choices = [
                source_words(sentence, {folded(metaphor.target_word)} if metaphor.target_word else known)
                for metaphor, sentence in zip(batch, sentences, strict=True)
            ]
            nearest = {name: float(row.max()) for name, row in self._cosines(choices).items()}
            choices = [[word for word in words if nearest[word.metaphor.source_word] > least] for words in choices]
            ranked: Iterator[list[tuple[int, float]]] = iter(())
            if filled := list(filter(None, choices)):
                similarities = [nearest[word.metaphor.source_word] for words in filled for word in words]
                ranked = iter(best_first(self.finder(options_of(filled, similarities)).exp(), 1, _TIE_DIGITS))
            for sentence, words in zip(sentences, choices, strict=True):
                found.append(_chosen(sentence, words, *next(ranked)[0]) if words else (Metaphor(""), None))
        return found

    def _sentence_examples(self, examples: Sequence[Metaphor]) -> list[Taught]:
        """Each sentence with its targets, and again without, since a new text may be on another subject."""
        rows_of_text = defaultdict[str, list[int]](list)
        for row, example in enumerate(examples):
            if example.text:
                rows_of_text[example.text].append(row)
        known = self._known_targets()
        cases = []
        for sentence, rows in zip(self.analyzer(list(rows_of_text)), rows_of_text.values(), strict=True):
            marked = {part for row in rows for part in folded(examples[row].source_word).split()}
            for words in (source_words(sentence, known), source_words(sentence, ())):
                spellings = ((folded(sentence.words[word.position]), sentence.lemmas[word.position]) for word in words)
                if any(right := [not marked.isdisjoint(pair) for pair in spellings]):
                    cases.append((words, right, rows))
        if len(cases) < 2 * _FEWEST_SENTENCES:
            return []
        choices = [words for words, _, _ in cases]
        cosines = self._cosines(choices)
        # A sentence's own examples are left out, so that it is like a new one.
        similarities = [
            np.delete(cosines[word.metaphor.source_word], rows).max() for words, _, rows in cases for word in words
        ]
        return [(options_of(choices, similarities), np.concatenate([right for _, right, _ in cases]))]

    def _known_targets(self) -> set[str]:
        named = (self.settings.target or "").split(",")
        return {folded(word.strip()) for word in (*named, *self.targets.entries)} - {""}

    def _cosines(self, sentences: Sequence[Sequence[SourceWord]]) -> dict[str, np.ndarray]:
        """[examples] for each word. The lexicon makes a word like all of them, or like none."""
        names = list(dict.fromkeys(word.metaphor.source_word for words in sentences for word in words))
        cosines = {}
        for first in range(0, len(names), _BATCH_METAPHORS):
            batch = names[first : first + _BATCH_METAPHORS]
            rows = self.index(self._vectors(list(map(Metaphor, batch)))).cpu().numpy()
            for name, row in zip(batch, rows, strict=True):
                listed = self.lexicon.get(_POS_SUFFIX.sub("", name))
                cosines[name] = np.full_like(row, listed != _LITERAL) if listed else row
        return cosines

    def _index_examples(self, examples: Sequence[Metaphor]) -> None:
        self.domains = Vocabulary(example.domain for example in examples)
        self.targets = Vocabulary(folded(example.target_word) for example in examples)
        self.features = Vocabulary(feature for example in examples for feature in self._meaning(example))
        numbers = [
            (self.domains.index[example.domain], self.targets.index[folded(example.target_word)])
            for example in examples
        ]
        self.examples = self.tensor(np.array(numbers))
        self.index.hold(self._vectors(examples), len(self.features))

    def _domains(self, metaphors: Sequence[Metaphor], least: float = 0.0) -> list[Scored]:
        """Step 2: each metaphor's source domains, best first. An example votes if its cosine is at least `least`."""
        rankings: list[Scored] = []
        for first in range(0, len(metaphors), _BATCH_METAPHORS):
            batch = metaphors[first : first + _BATCH_METAPHORS]
            shares = self._vote(batch, least)
            for metaphor, ranked in zip(batch, best_first(shares, None, _TIE_DIGITS), strict=True):
                listed = self.lexicon.get(folded(_POS_SUFFIX.sub("", metaphor.source_word)))
                if listed == _LITERAL:
                    rankings.append([])
                elif listed:
                    rankings.append([(listed, 1.0)])
                else:
                    rankings.append([(self.domains.entries[domain], share) for domain, share in ranked if share])
        return rankings

    def _vote(self, metaphors: Sequence[Metaphor], least: float) -> Tensor:
        """[metaphors, domains]: each domain's share of the examples' votes."""
        example_domains = self.examples[:, 0]
        example_targets = self.examples[:, 1]
        cosines = self.index(self._vectors(metaphors)).double()  # [metaphors, examples]
        target_words = [folded(metaphor.target_word) for metaphor in metaphors]
        targets = self.tensor(self.targets.encode([target_words]).T)  # [metaphors, 1]
        votes = (cosines * (cosines >= least)) ** self.settings.sharpness
        votes *= self.settings.same_target ** (targets == example_targets)
        sums = votes.new_zeros(len(metaphors), len(self.domains)).index_add_(1, example_domains, votes)
        return sums / sums.sum(1, keepdim=True).clamp(min=1e-300)

    def _meaning(self, metaphor: Metaphor) -> dict[str, float]:
        word, pos = metaphor.source_word, ""
        if word.endswith((".n", ".v", ".a")):
            word, _, pos = word.rpartition(".")
        return meaning_of(word, pos, self.sumo) if word else {}

    def _vectors(self, metaphors: Sequence[Metaphor]) -> SparseRows:
        """[metaphors, features] of unit length. A feature that no example has still counts toward the length."""
        meanings = list(map(self._meaning, metaphors))
        numbers = [self.features.index.get(feature, -1) for meaning in meanings for feature in meaning]
        columns = self.tensor(np.array(numbers, dtype=np.int64))
        weights = self.tensor(
            np.array([weight for meaning in meanings for weight in meaning.values()], dtype=np.float32)
        )
        starts = starts_of(self.tensor(lengths_of(meanings)))
        return SparseRows(starts, columns, weights).unit().where(columns >= 0)

    def _survey(self, corpora: dict[str, Sequence[str]], concepts: dict[str, str]) -> None:
        """Fills the table with a row for each corpus and source domain, the most used domain first."""
        by_corpus = {name: self._by_domain(texts) for name, texts in corpora.items()}
        if not any(by_corpus.values()):
            raise HanlexError(
                f"The corpus has no metaphor of {self.settings.target}. Give --model.target as a lemma that it holds."
            )
        self.rows = []
        for name, domains in by_corpus.items():
            others = [other_domains for other, other_domains in by_corpus.items() if other != name]
            for domain, uses in sorted(domains.items(), key=lambda pair: -_token_count(pair[1])):
                counts = Counter({expression: len(sentences) for expression, sentences in uses.items()})
                (prototype, prototype_category), _ = counts.most_common(1)[0]  # step 3
                concept = concepts.get(domain, "")
                row: Row = {"corpus": name, "domain": domain, "types": len(counts), "tokens": counts.total()}
                for kind_category, kind in KIND_OF_CATEGORY.items():
                    row[kind] = ", ".join(
                        f"{word} {count}"
                        for (word, category), count in counts.most_common()
                        if category == kind_category
                    )
                row["prototype"] = prototype
                row["concept"] = concept
                row["axioms"] = " ".join(self._axioms(concept, prototype, prototype_category))
                if others:
                    row["tokens_in_the_other"] = sum(_token_count(other.get(domain, {})) for other in others)
                row["example"] = min(uses[prototype, prototype_category], key=len)
                self.rows.append(row)

    def _by_domain(self, texts: Sequence[str]) -> dict[str, Uses]:
        """Steps 1 and 2: a corpus's expressions by source domain. Literal ones are left out."""
        targets = self._known_targets()
        # Tagging is slow, so only the sentences that may hold a target word are tagged.
        stems = [word[:-2] if word.isascii() and len(word) > 4 else word for word in targets]
        sentences = [text for text in all_sentences(texts) if any(map(folded(text).__contains__, stems))]
        uses: Uses = defaultdict(list)
        for sentence in self.analyzer(sentences):
            for expression in expressions(sentence, targets):
                uses[expression].append(sentence.text)
        words = [Metaphor(f"{lemma}.{WORDNET_POS[category]}") for lemma, category in uses]
        by_domain: dict[str, Uses] = defaultdict(dict)
        for expression, ranked in zip(uses, self._domains(words, self.settings.least_similarity), strict=True):
            if ranked:
                best_domain, _ = ranked[0]
                by_domain[best_domain][expression] = uses[expression]
        return by_domain

    def _axioms(self, concept: str, prototype: str, category: str) -> list[str]:
        """Step 4: the domain concept's shortest axioms that name the prototype's concept, or its nearest ancestor."""
        prototype_concept = concept_of(prototype, WORDNET_POS[category], self.sumo) if prototype.isascii() else ""
        lineage = [ancestor for ancestor in self.sumo.lineage(prototype_concept) if ancestor != concept]

        def distance_and_length(axiom: str) -> tuple[int, int]:
            words = re.split(r"[\s()?]", axiom.lower())
            distances = (distance for distance, name in enumerate(lineage) if name and name.lower() in words)
            return next(distances, len(lineage)), len(axiom)

        return sorted(self.sumo.rules_about(concept), key=distance_and_length)[:_SHOWN_AXIOMS] if concept else []

    def get_extra_state(self) -> list[Any]:
        vocabularies = [vocabulary.entries for vocabulary in (self.domains, self.targets, self.features)]
        return [vocabularies, vars(self.sumo), self.lexicon, self.rows]

    def set_extra_state(self, state: list[Any]) -> None:
        vocabularies, ontology, self.lexicon, self.rows = state
        self.domains, self.targets, self.features = map(Vocabulary, vocabularies)
        self.sumo = Sumo(**ontology)


def _chosen(sentence: Analysis, words: Sequence[SourceWord], index: int, chance: float) -> tuple[Metaphor, Span]:
    start, end = sentence.starts[words[index].position], sentence.ends[words[index].position]
    return words[index].metaphor, Span(
        start=start, end=end, text=sentence.text[start:end], label="", score=round(chance, _TIE_DIGITS)
    )


def _token_count(uses: Uses) -> int:
    return sum(map(len, uses.values()))


def _read_domains(name: str) -> tuple[list[Metaphor], dict[str, str]]:
    """The example words of a file of source domains, and each domain's SUMO concept."""
    examples: list[Metaphor] = []
    concepts: dict[str, str] = {}
    domains = read_rule_file(rule_folder(__file__), name)
    for domain, fields in domains.items():
        if not (
            isinstance(fields, dict)
            and isinstance(fields.get("concept", ""), str)
            and str(fields.get("words", "")).strip()
        ):
            raise HanlexError(f"{name}: the domain {domain} needs its words, and may name a concept.")
    for domain, fields in domains.items():
        words = fields["words"].split() if isinstance(fields["words"], str) else fields["words"]
        examples += [Metaphor(str(word), domain=domain) for word in words]
        concepts[domain] = fields.get("concept", "")
    return examples, concepts
