"""The released place of the result records, which are now in `hanlex.core.results`."""

from hanlex.core.results import Candidate, Hits, Link, Marking, Ranking, Rows, Span, markings, ranking, rankings

__all__ = ["Candidate", "Hits", "Link", "Marking", "Ranking", "Rows", "Span", "markings", "ranking", "rankings"]
