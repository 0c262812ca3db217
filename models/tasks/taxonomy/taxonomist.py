"""What the methods of `taxonomy` share: the taxonomy that they extend, and the table of new links."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from hanlex.core.results import Drawing, Rows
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
        self.edges = [[one.child, one.parent] for one in train if one.parent and one.child != one.parent]
        yield self.reading(unlabelled or [""])

    def choices(self, terms: Sequence[str], known: int) -> list[list[Choice]]:
        """The best parents of each term after the `known` ones, which are the taxonomy's."""
        spelt = [stems_of(natural_order(term)) for term in terms]
        numbers = {stems: number for number, stems in reversed(list(enumerate(spelt)))}
        endings = ([numbers.get(stems[first:]) for first in range(1, min(len(stems), 100))] for stems in spelt[known:])
        return [[Choice(parent, 1.0, "ending") for parent in own if parent is not None] for own in endings]

    def own_terms(self) -> list[str]:
        return list(dict.fromkeys(term for edge in self.edges for term in edge))

    def predict(self, items: Sequence[Any], top_k: int) -> Rows:
        """A row for each term that is new. The surest links are made first, and none that would close a circle."""
        known = self.own_terms() if self.settings.extend else []
        taken = set(map(comparable, known))
        terms = known + [term for term in terms_of(links_of(items)) if comparable(term) not in taken]
        choices = (
            self.choices(terms, len(known)) if len(terms) > max(len(known), 1) else [[]] * (len(terms) - len(known))
        )
        offers = [(child, one) for child, own in enumerate(choices, len(known)) for one in own]
        chosen: dict[int, Choice] = {}
        for child, one in sorted(offers, key=lambda offer: -round(offer[1].score, 4)):
            above = one.parent
            while above in chosen and child not in chosen:
                above = chosen[above].parent
            if child not in chosen and above != child:
                chosen[child] = one
        links = [(at, terms[one.parent], round(one.score, 4), one.evidence) for at, one in chosen.items()]
        links += [(at, "", 0.0, "") for at in range(len(known), len(terms)) if at not in chosen]
        return Rows(
            {"child": terms[at], "parent": parent, "score": score, "evidence": evidence}
            for at, parent, score, evidence in links
        )

    def drawings(self, rows: Sequence[Any]) -> list[Drawing]:
        """The new links, and the way up from each."""
        edges = {row["child"]: row["parent"] for row in rows if row["parent"]}
        parents = {edge[0]: edge[1] for edge in reversed(self.edges)}
        for term in list(edges.values()) if self.settings.extend else ():
            while term in parents and term not in edges:
                edges[term] = parents[term]
                term = parents[term]
        return [Drawing("The taxonomy", list(edges.items()))]

    def get_extra_state(self) -> Any:
        return self.edges

    def set_extra_state(self, state: Any) -> None:
        self.edges = state
