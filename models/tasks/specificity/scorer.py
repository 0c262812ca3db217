"""How specific terms are (Ryu and Choi): by their words, by the variety of their modifiers, or by both."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import fmean
from typing import Any, Literal

import numpy as np
import torch
from torch import Tensor

from hanlex.core.results import Rows
from hanlex.data.records.term_links import Link, links_of, natural_order, terms_of
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.terminology.corpus_method import CorpusMethod, entropies, harmonic_mean, inverted
from hanlex.models.terminology.term_corpus import stems_of

_LONGEST_HEAD = 12  # stems


@dataclass
class SpecificitySettings:
    """The corpus is --data.unlabelled, or else the training file's own lines.

    Args:
        analyzer: What tags the corpus. With auto, each text's language decides.
        words: What tells a word's information.
        whole_terms: Count the term as one word, as the paper's two baselines do.
        structure: α and β: what a modifier adds to the head term nested in a term. 0 ignores nesting.
        compositional: γ, the weight of the words against the context. 1 is method 1, and 0 method 2.
        least_modifiers: A term with fewer has no contextual value. With 0, every term has one.
    """

    analyzer: str
    words: Literal["frequency", "tf-idf"]
    whole_terms: bool
    structure: float
    compositional: float
    least_modifiers: int

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "structure", "compositional")
        require_between(self, 0, 10**6, "least_modifiers")


class Specificity(CorpusMethod):
    Settings = SpecificitySettings
    settings: SpecificitySettings
    adjustable = ("words", "whole_terms", "structure", "compositional", "least_modifiers")

    def stages(
        self, train: Sequence[Link | str], dev: Sequence[Any], unlabelled: Sequence[str] = ()
    ) -> Iterator[Stage]:
        texts = [record for record in train if isinstance(record, str)]
        yield self.reading([*texts, *unlabelled] or terms_of([record for record in train if isinstance(record, Link)]))

    def predict(self, items: Sequence[Any], top_k: int) -> Rows:
        if not (terms := terms_of(links_of(items))):
            return Rows()
        uses = self.corpus.value.uses(terms)
        weight = self.settings.compositional
        modifiers = self.counted(uses.modifiers, len(terms))
        counts = np.bincount(uses.documents[:, 0], minlength=len(terms))
        totals = modifiers.sums(modifiers.values)
        has_context = totals >= self.settings.least_modifiers
        context = inverted(entropies(modifiers, modifiers.each(totals)), has_context)  # equations 10 and 11
        words, heads = self._compositional(terms)
        if self.settings.whole_terms:
            words = words.masked_fill(self.tensor(counts == 0), torch.nan)
        if weight == 1:
            values = words
        elif weight == 0:
            values = context
        else:
            values = harmonic_mean(words, context, weight)  # equation 12
        rows = [
            {
                "term": term,
                "specificity": None if math.isnan(value) else round(value, 6),
                "head": head,
                "count": count,
                "modifiers": int(total),
            }
            for term, value, head, count, total in zip(
                terms, values.tolist(), heads, counts.tolist(), totals.tolist(), strict=True
            )
        ]
        return Rows(sorted(rows, key=lambda row: -(row["specificity"] or -1)))

    def _compositional(self, terms: Sequence[str]) -> tuple[Tensor, list[str]]:
        """From 0 to 1, and each term's head."""
        corpus = self.corpus.value
        settings = self.settings
        spellings = [[stems_of(natural_order(term)), stems_of(term)] for term in terms]
        numbers = {stems: number for number, term_spellings in enumerate(spellings) for stems in term_spellings}

        @cache
        def information(stems: tuple[str, ...]) -> float:
            """Equation 7 for one word; or equation 8, where -log p is all but the share of tf-idf."""
            places = corpus.places(stems)
            if settings.words == "frequency":
                return math.log((len(corpus.stems) + 1) / (len(places) + 0.5))
            documents = max(len(np.unique(corpus.documents(places))), 0.5)
            term_frequency = 1 + math.log(max(len(places) / documents, 1))
            return term_frequency * math.log((len(corpus.document_ends) + 1) / documents)

        def mean_information(stems: tuple[str, ...]) -> float:
            return (
                information(stems) if settings.whole_terms else fmean([information((stem,)) for stem in stems] or [0])
            )

        values = [0.0] * len(terms)
        heads = [""] * len(terms)
        for number in sorted(range(len(terms)), key=lambda number: len(spellings[number][0])):
            values[number] = mean_information(spellings[number][0])
            uses_structure = settings.structure and not settings.whole_terms
            if uses_structure and (nested := _head_of(spellings[number], numbers)):
                head, before, after = nested
                added = mean_information(before) + mean_information(after)
                values[number] = values[head] + settings.structure * added  # equation 9
                heads[number] = terms[head]
        specificities = self.tensor(np.array(values))
        return specificities / specificities.max().clamp(min=1e-9), heads


def _head_of(
    spellings: Sequence[tuple[str, ...]], numbers: dict[tuple[str, ...], int]
) -> tuple[int, tuple[str, ...], tuple[str, ...]] | None:
    """The longest other term inside, the last of equals; with the words before it and after it."""
    for size in range(min(len(spellings[0]) - 1, _LONGEST_HEAD), 0, -1):
        for stems in spellings:
            for first in range(len(stems) - size, -1, -1):
                if (head := numbers.get(stems[first : first + size])) is not None:
                    return head, stems[:first], stems[first + size :]
    return None
