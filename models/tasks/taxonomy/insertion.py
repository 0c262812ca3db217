"""Learning a taxonomy by specificity and similarity (Ryu and Choi), and the three methods that it is compared with.

Terms go in from the least specific on, each under the most similar term that is less specific.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from hanlex.models.method import require_between
from hanlex.models.tasks.taxonomy.taxonomist import Choice, Taxonomist, TaxonomySettings
from hanlex.models.tasks.taxonomy.term_measures import ROWS_AT_ONCE, Similarity, Specificity, TermMeasures


@dataclass
class InsertionSettings(TaxonomySettings):
    """Insertion.

    Args:
        system: The paper's `insertion`; or subsumption in documents, the complementary similarity of adjectives, or
            formal concepts of verbs.
        specificity: From adjectives, verbs, documents, the term's own words, or two of them.
        similarity: Likewise.
        threshold: The least similarity of a term and its parent.
    """

    system: Literal["insertion", "coldoc", "csm", "fca"]
    specificity: Specificity
    similarity: Similarity
    threshold: float

    def __post_init__(self) -> None:
        require_between(self, 0, 1, "threshold")


class Insertion(Taxonomist):
    Settings = InsertionSettings
    settings: InsertionSettings
    adjustable = ("extend", "system", "specificity", "similarity", "threshold")

    def choices(self, terms: Sequence[str], known: int) -> list[list[Choice]]:
        measures = TermMeasures(self, terms)
        settings = self.settings
        choices = []
        specificity = measures.specificity(settings.specificity).round(decimals=5)
        for rows in measures.all[known:].split(ROWS_AT_ONCE):
            if settings.system == "insertion":
                scores = measures.similarity(settings.similarity, rows) * (specificity < specificity[rows, None])
            elif settings.system == "coldoc":  # equation 5; of equals, the rarest
                sizes = measures.frequencies
                shares = measures.cooccurrence(rows) / sizes[rows, None].clamp(min=1)
                scores = shares * (sizes > sizes[rows, None]) * (1 - 1e-3 * sizes / (sizes.max() + 1))
            elif settings.system == "csm":
                upward, downward = measures.complementary(rows)
                scores = upward * (upward > downward)
            else:  # a concept lies under those whose attributes are all among its own
                sizes = measures.verbs.starts.diff()
                common = measures.common_verbs(rows)
                scores = (common == sizes) * (sizes < sizes[rows, None]) * common / sizes[rows, None].clamp(min=1)
            best, parents = scores.round(decimals=5).max(1)
            name = settings.similarity if settings.system == "insertion" else settings.system
            choices += [
                [Choice(parent, score, name)] * (score > settings.threshold)
                for parent, score in zip(parents.tolist(), best.tolist(), strict=True)
            ]
        return choices
