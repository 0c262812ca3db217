"""Term recognition with a hierarchy of technical dictionaries (Oh, Lee and Choi).

A candidate's weight mixes the dictionaries that list it, its share of loanwords, and its nested frequency.
"""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
import torch
from torch import Tensor

from hanlex.core.errors import HanlexError
from hanlex.core.results import Drawing, Row
from hanlex.data.formats.file_lists import data_files, short_name
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.domain_documents import Paper, text_of_paper
from hanlex.data.records.hanja_entries import HANGUL_RUN
from hanlex.data.records.labelled_texts import read_labelled
from hanlex.data.resources.places import korean_place_names
from hanlex.data.resources.word_lists import Entry, read_word_list
from hanlex.models.analysis.languages import language_of
from hanlex.models.layers.agglomeration import Merges, agglomerate, merge_tree
from hanlex.models.layers.clustering import inner_products
from hanlex.models.layers.sparse_rows import SparseRows
from hanlex.models.method import require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.terms.abbreviations import bracketed_pairs, is_abbreviation
from hanlex.models.tasks.terms.candidates import Candidate, nesting
from hanlex.models.tasks.terms.extractor import Documents, Extractor, TermSettings
from hanlex.models.tasks.terms.loanwords import LoanwordTagger
from hanlex.text.index_terms import word_terms, words_of
from hanlex.text.term_counts import count_terms
from hanlex.text.unicode import comparable
from hanlex.text.vocabulary import Vocabulary

logger = logging.getLogger(__name__)


@dataclass
class HierarchySettings(TermSettings):
    """The three weights.

    Args:
        dictionaries: A folder with a list of terms for each domain. A second column holds translations.
        domain: The corpus's own, as a list's name. By default the list that shares the most words with the corpus.
        documents: Texts labelled with domains, which tell the common words. By default the lists tell them.
        dictionary_weight: α.
        loanword_weight: β.
        frequency_weight: γ.
    """

    dictionaries: str | None
    domain: str | None
    documents: str | None
    dictionary_weight: float
    loanword_weight: float
    frequency_weight: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 0, 1, "dictionary_weight", "loanword_weight", "frequency_weight")


def domain_similarity(parents: dict[str, str], first: str, second: str) -> float:
    """Formula 2.1. The root's depth is 1."""
    paths = [[first], [second]]
    for path in paths:
        while path[-1] in parents:
            path.append(parents[path[-1]])
    return 2 * len(set(paths[0]) & set(paths[1])) / (len(paths[0]) + len(paths[1]))


class Hierarchy(Extractor):
    Settings = HierarchySettings
    settings: HierarchySettings
    adjustable = ("most", "domain", "dictionary_weight", "loanword_weight", "frequency_weight")

    def __init__(self, settings: HierarchySettings) -> None:
        super().__init__(settings)
        self.loanwords = LoanwordTagger()
        self.set_extra_state({"listed": {}, "translations": [], "spread": {}, "tree": [{}, {}]})

    def stages(self, train: Sequence[Paper], dev: Sequence[Any]) -> Iterator[Stage]:
        self.analyzer.choose()
        lists = _read_dictionaries(self.settings.dictionaries)
        yield once("hierarchy", lambda: self._learn(lists, train))

    def _learn(self, lists: dict[str, list[Entry]], papers: Sequence[Paper]) -> None:
        terms = {
            name: [text for entry in entries for text in (entry.text, entry.label) if text]
            for name, entries in lists.items()
        }
        listed = defaultdict(list)
        texts = defaultdict(list)
        for name, domain_terms in terms.items():
            for key in dict.fromkeys(map(_key, domain_terms)):
                listed[key].append(name)
        for document in read_labelled(self.settings.documents, ReadOptions()) if self.settings.documents else ():
            texts[document.label].append(document.text)
        self.listed = dict(listed)
        domain_words = (dict.fromkeys(words_of(" ".join(domain_texts))) for domain_texts in (texts or terms).values())
        self.spread = dict(Counter(word for words in domain_words for word in words))
        translated = (entry for entries in lists.values() for entry in entries if entry.label)
        self.translations = {f"{comparable(entry.text)}\t{comparable(entry.label)}" for entry in translated}
        self.parents, self.heights = self._cluster(terms)
        if language_of(" ".join(text_of_paper(paper)[:200] for paper in papers[:10])) == "ko":
            self.loanwords.fit(*korean_place_names())

    def drawings(self, rows: Sequence[Row]) -> list[Drawing]:
        return (
            [Drawing("The dictionaries' hierarchy", list(self.parents.items()), self.heights)] if self.parents else []
        )

    def _cluster(self, terms: dict[str, list[str]]) -> list[dict[str, Any]]:
        """Section 2.2: Ward's criterion on the dictionaries' vectors of words."""
        words = [word_terms(domain_terms) for domain_terms in terms.values()]
        vocabulary = Vocabulary(word for domain_words in words for word in domain_words)
        if len(words) < 2 or not vocabulary:
            return [{}, {}]
        counts = SparseRows.of(count_terms(words, vocabulary), self.device)
        merges: Merges = agglomerate(inner_products(counts.with_values(counts.values.log1p()).unit(), 1)[0], ward=True)
        return list(merge_tree(merges, list(terms)))

    def columns(self, candidates: dict[str, Candidate], documents: Documents) -> dict[str, Tensor]:
        parts = {
            "dictionary": self.tensor(self._dictionary_weights(candidates)),
            "loanwords": self._loanword_weights(candidates),
            "frequency": self.tensor(self._frequency_weights(candidates, documents)).log1p(),
        }
        parts = {name: part / part.max().clamp(min=1e-9) for name, part in parts.items()}
        weights = self.settings.dictionary_weight, self.settings.loanword_weight, self.settings.frequency_weight
        return {
            "score": torch.stack([weight * part for weight, part in zip(weights, parts.values(), strict=True)]).sum(0),
            **parts,
        }

    def _dictionary_weights(self, candidates: dict[str, Candidate]) -> np.ndarray:
        """Formulas 2.2 and 2.3."""
        domains = [self.listed.get(_key(key), []) for key in candidates]
        counts = Counter(name for names in domains for name in names)
        names = {name for term_domains in self.listed.values() for name in term_domains}
        if self.settings.domain and self.settings.domain not in names:
            raise HanlexError(
                f"There is no dictionary named {self.settings.domain}. Choose one of {', '.join(sorted(names))}."
            )
        sizes = Counter(name for term_domains in self.listed.values() for name in term_domains)
        target = self.settings.domain or max(counts, key=lambda name: counts[name] / sizes[name] ** 0.5, default="")
        nearness = {name: domain_similarity(self.parents, target, name) for name in names}
        scores = [fmean([nearness[name] for name in term_domains] or [0]) for term_domains in domains]
        rarities = [
            fmean(1 / self.spread.get(word, 1) for word in candidate.words) for candidate in candidates.values()
        ]
        return (np.array(scores) + 1) * rarities

    def _frequency_weights(self, candidates: dict[str, Candidate], documents: Documents) -> np.ndarray:
        """Formula 3.1."""
        longer = nesting(candidates)
        partners = defaultdict(set)
        for written in bracketed_pairs([sentence for document in documents for sentence in document], candidates):
            first, second = map(comparable, written)
            is_translation = not self.translations.isdisjoint([f"{first}\t{second}", f"{second}\t{first}"])
            if second in candidates and (
                is_translation or is_abbreviation(*written) or is_abbreviation(*written[::-1])
            ):
                partners[first].add(second)
                partners[second].add(first)
        weights = {
            key: len(candidate.words)
            * (candidate.count + fmean([candidates[other].count for other in longer.get(key, ())] or [0]))
            for key, candidate in candidates.items()
        }
        return np.array([sum(weights[partner] for partner in sorted({key, *partners[key]})) for key in candidates])

    def _loanword_weights(self, candidates: dict[str, Candidate]) -> Tensor:
        """Formula 3.3. In Korean text, a word in Latin letters is foreign too."""
        distinct = dict.fromkeys(word for candidate in candidates.values() for word in candidate.words)
        shares = {}
        if (korean := list(filter(HANGUL_RUN.fullmatch, distinct))) and self.loanwords.emissions.any():
            shares = dict(zip(korean, self.loanwords(korean).tolist(), strict=True))
        is_foreign = {word: shares.get(word, bool(shares) and word.isascii()) > 0.5 for word in distinct}
        return self.tensor(
            np.array([fmean(is_foreign[word] for word in candidate.words) for candidate in candidates.values()])
        )

    def get_extra_state(self) -> dict[str, Any]:
        return {
            "listed": self.listed,
            "translations": sorted(self.translations),
            "spread": self.spread,
            "tree": [self.parents, self.heights],
        }

    def set_extra_state(self, state: dict[str, Any]) -> None:
        self.listed = state["listed"]
        self.translations = set(state["translations"])
        self.spread = state["spread"]
        self.parents, self.heights = state["tree"]


def _read_dictionaries(folder: str | None) -> dict[str, list[Entry]]:
    if not folder:
        logger.warning("Without --model.dictionaries, only frequency and loanwords count.")
        return {}
    if not (paths := data_files(Path(folder))):
        raise HanlexError(f"{folder}: expected a folder with a list of terms for each domain.")
    return {short_name(path): read_word_list(path) for path in paths}


def _key(term: str) -> str:
    return "".join(word_terms([term], "short"))
