"""What the methods of `taxonomy` share: the taxonomy that they extend, and the table of new links."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from hanlex.core.results import Drawing, Row, Rows
from hanlex.data.records.prose_terms import refuse_prose
from hanlex.data.records.term_links import Link, links_of, natural_order, terms_of
from hanlex.models.stages import Stage
from hanlex.models.terminology.corpus_method import CorpusMethod
from hanlex.models.terminology.term_corpus import stems_of
from hanlex.text.unicode import comparable


@dataclass
class TaxonomySettings:
    """The corpus, if any, is --data.unlabelled.

    Args:
        analyzer: What tags the corpus. With auto, each text's language decides.
        extend: Put new terms into the training taxonomy. Else they make one of their own.
    """

    analyzer: str
    extend: bool


class Choice(NamedTuple):
    parent: int
    score: float
    evidence: str = ""


class Taxonomist(CorpusMethod):
    """By itself: a term goes under the longest other term that it ends with."""

    Settings: ClassVar[type] = TaxonomySettings
    adjustable: ClassVar[tuple[str, ...]] = ("extend",)

    def __init__(self, settings: TaxonomySettings) -> None:
        super().__init__(settings)
        self.edges: list[list[str]] = []

    def stages(self, train: Sequence[Link], dev: Sequence[Any], unlabelled: Sequence[str] = ()) -> Iterator[Stage]:
        refuse_prose(terms_of(train), "The input")
        self.edges = [[link.child, link.parent] for link in train if link.parent and link.child != link.parent]
        yield self.reading(unlabelled or [""])

    def choices(self, terms: Sequence[str], known: int) -> list[list[Choice]]:
        """The best parents of each term after the `known` ones, which are the taxonomy's."""
        spelt = [stems_of(natural_order(term)) for term in terms]
        numbers = {stems: number for number, stems in reversed(list(enumerate(spelt)))}
        endings = ([numbers.get(stems[first:]) for first in range(1, min(len(stems), 100))] for stems in spelt[known:])
        return [[Choice(parent, 1.0, "ending") for parent in parents if parent is not None] for parents in endings]

    def taxonomy_terms(self) -> list[str]:
        return list(dict.fromkeys(term for edge in self.edges for term in edge))

    def predict(self, items: Sequence[Any], top_k: int) -> Rows:
        """A row for each term that is new. The surest links are made first, and none that would close a circle."""
        known = self.taxonomy_terms() if self.settings.extend else []
        taken = set(map(comparable, known))
        new = [term for term in terms_of(links_of(items)) if comparable(term) not in taken]
        refuse_prose(new, "The input")
        terms = known + new
        choices = (
            self.choices(terms, len(known)) if len(terms) > max(len(known), 1) else [[]] * (len(terms) - len(known))
        )
        offers = [
            (child, choice) for child, child_choices in enumerate(choices, len(known)) for choice in child_choices
        ]
        chosen: dict[int, Choice] = {}
        for child, choice in sorted(offers, key=lambda offer: -round(offer[1].score, 4)):
            above = choice.parent
            while above in chosen and child not in chosen:
                above = chosen[above].parent
            if child not in chosen and above != child:
                chosen[child] = choice
        links = [
            (child, terms[choice.parent], round(choice.score, 4), choice.evidence) for child, choice in chosen.items()
        ]
        links += [(child, "", 0.0, "") for child in range(len(known), len(terms)) if child not in chosen]
        return Rows(
            {"child": terms[child], "parent": parent, "score": score, "evidence": evidence}
            for child, parent, score, evidence in links
        )

    def drawings(self, rows: Sequence[Row]) -> list[Drawing]:
        """The new links, and the way up from each."""
        edges = {row["child"]: row["parent"] for row in rows if row["parent"]}
        parents = {edge[0]: edge[1] for edge in reversed(self.edges)}
        for term in list(edges.values()) if self.settings.extend else ():
            while term in parents and term not in edges:
                edges[term] = parents[term]
                term = parents[term]
        return [Drawing("The taxonomy", list(edges.items()))]

    def get_extra_state(self) -> list[list[str]]:
        return self.edges

    def set_extra_state(self, state: list[list[str]]) -> None:
        self.edges = state
