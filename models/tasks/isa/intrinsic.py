"""Which links between categories are is-a links, by the intrinsic tokens of the child (Choi, Kim, Shim and Choi).

A child's upper categories make a graph from modifiers to heads, and HITS tells how much of its essence each word names.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple

import networkx
import numpy as np
import torch
from torch import Tensor

from hanlex.core.results import Drawing, Row, Rows
from hanlex.data.records.term_links import Link, links_of
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.hits import hits
from hanlex.models.method import Method, require_between
from hanlex.models.stages import Stage, once
from hanlex.models.tasks.isa.category_names import Name, name_of
from hanlex.models.tasks.isa.name_rules import Rule, Ruling, rule_on, warn_of_unread_links
from hanlex.text.vocabulary import Vocabulary

_ROLE = re.compile("(er|or|ian)$")
_LEAST_RECALL = 0.7
_STEPS = 40  # of each threshold that are tried


@dataclass
class IsaSettings:
    """The letters are the paper's. More links, such as those of pages, can come as --data.unlabelled.

    Args:
        analyzer: What tags the names. With auto, each name's language decides.
        scorer: With none, the rule alone decides.
        steps: n, how far up the categories count.
        impact: I, weigh the head by the mean number of modifiers.
        dummy: D, give a name with no modifier one of its own.
        distance: C, divide an edge by its category's distance.
        normalise: W, divide it by the number of its name's modifiers.
        roles: E, no page is an instance of a category in -er, -or or -ian.
        rule: Between the thresholds: M matching heads, Ponzetto's P, or YAGO's plural Y. Auto is M, and Y for pages.
        low: α. Labelled links choose both thresholds: the best precision at a recall of 0.7.
        high: β.
        lexicon: For P and Y, let a Chinese or Korean class noun count as a plural, and accept WordNet's hypernyms.
    """

    analyzer: str
    scorer: Literal["hits", "counting", "none"]
    steps: int
    impact: bool
    dummy: bool
    distance: bool
    normalise: bool
    roles: bool
    rule: Rule
    low: float
    high: float
    lexicon: bool = False

    def __post_init__(self) -> None:
        require_between(self, 1, 10, "steps")


class Judged(NamedTuple):
    """Each has a value for each link."""

    children: list[Name]
    parents: list[Name]
    rulings: list[Ruling]
    scores: Tensor
    by_rule: Tensor
    is_role: Tensor


class Intrinsic(Method):
    Settings: ClassVar[type] = IsaSettings
    settings: IsaSettings
    takes_unlabelled = True
    thresholds: Tensor

    def __init__(self, settings: IsaSettings) -> None:
        super().__init__(settings)
        self.analyzer = SentenceAnalyzer(settings.analyzer)
        self.edges = list[list[str]]()
        self.register_buffer("thresholds", torch.tensor([settings.low, settings.high], dtype=torch.float32))

    def stages(self, train: Sequence[Link], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        self.analyzer.choose()
        self.edges = [[link.child, link.parent] for link in (*train, *links_of(unlabelled)) if link.parent]
        labelled = [link for link in train if link.is_a is not None and link.parent]
        yield once("thresholds", lambda: self._choose_thresholds(labelled))

    def predict(self, items: Sequence[Any], top_k: int) -> Rows:
        if not (links := [link for link in links_of(items) if link.child and link.parent]):
            return Rows()
        judged = self.judge(links)
        scores, verdicts = (values.tolist() for values in self.conclude(judged))
        warn_of_unread_links(judged.parents, sum(verdicts))
        rows = [
            {
                "child": link.child,
                "parent": link.parent,
                "score": round(score, 4),
                "is_a": verdict,
                "head": parent.head,
                "rule_agrees": ruling.is_a == verdict,
                "evidence": ruling.evidence,
            }
            for link, score, verdict, ruling, parent in zip(
                links, scores, verdicts, judged.rulings, judged.parents, strict=True
            )
        ]
        return Rows(sorted(rows, key=lambda row: (not row["is_a"], -row["score"])))

    def conclude(self, judged: Judged) -> tuple[Tensor, Tensor]:
        """Each link's score and verdict."""
        verdicts = self._decide(judged, *self.thresholds)
        # Models from before `lexicon` show the score of HITS even where the rule alone decides.
        is_rule_alone = self.settings.scorer == "none" and self.settings.lexicon
        return verdicts.float() if is_rule_alone else judged.scores, verdicts

    def drawings(self, rows: Sequence[Row]) -> list[Drawing]:
        return [Drawing("The is-a links", [(row["child"], row["parent"]) for row in rows if row["is_a"]])]

    def _decide(self, judged: Judged, low: Tensor, high: Tensor) -> Tensor:
        scores, by_rule, is_role = judged.scores, judged.by_rule, judged.is_role
        return ~is_role & (by_rule if self.settings.scorer == "none" else (scores > high) | ((scores > low) & by_rule))

    def _choose_thresholds(self, links: Sequence[Link]) -> None:
        if len({link.is_a for link in links}) < 2 or self.settings.scorer == "none":
            return
        judged = self.judge(links)
        scores = judged.scores
        quantiles = scores.quantile(torch.linspace(0, 1, _STEPS, device=self.device))
        low, high = torch.combinations(torch.cat([scores.new_tensor([-1.0]), quantiles]), with_replacement=True).T
        verdicts = self._decide(judged, low[:, None], high[:, None])  # [pairs of thresholds, links]
        truth = self.tensor(np.array([link.is_a for link in links]))
        right = (verdicts & truth).sum(1)
        precision = right / verdicts.sum(1).clamp(min=1)
        recall = right / truth.sum()
        # Reaching the least recall outweighs all else, and more of it only breaks ties.
        best = (precision + 1e-3 * recall + 200 * recall.clamp(max=_LEAST_RECALL) / _LEAST_RECALL).argmax()
        self.thresholds = torch.stack([low[best], high[best]])

    def judge(self, links: Sequence[Link]) -> Judged:
        graph = networkx.DiGraph([*map(tuple, self.edges), *((link.child, link.parent) for link in links)])
        uppers = {link.child: _upper_categories(graph, link.child, self.settings.steps) for link in links}
        texts = list(
            dict.fromkeys(
                [
                    *uppers,
                    *(name for categories in uppers.values() for name in categories),
                    *(link.parent for link in links),
                ]
            )
        )
        names = dict(zip(texts, map(name_of, self.analyzer([text.replace("_", " ") for text in texts])), strict=True))
        is_role = [
            self.settings.roles and link.is_article and bool(_ROLE.search(names[link.parent].head)) for link in links
        ]
        children, parents = [names[link.child] for link in links], [names[link.parent] for link in links]
        rulings = [
            rule_on(child, parent, link.is_article, self.settings.rule, self.settings.lexicon)
            for link, child, parent in zip(links, children, parents, strict=True)
        ]
        by_rule = self.tensor(np.array([ruling.is_a for ruling in rulings]))
        scores = self._scores(links, uppers, names)
        return Judged(children, parents, rulings, scores, by_rule, self.tensor(np.array(is_role)))

    def _scores(self, links: Sequence[Link], uppers: dict[str, dict[str, int]], names: dict[str, Name]) -> Tensor:
        settings = self.settings
        graphs = Vocabulary(uppers)
        nodes: dict[tuple[int, str], int] = {}
        edges, tokens = [], []

        def node(child: str, token: str) -> int:
            return nodes.setdefault((graphs.index[child], token), len(nodes))

        for child, categories in uppers.items():
            for category, distance in categories.items():
                head, modifiers = names[category].head, names[category].modifiers
                tokens += [node(child, token) for token in (head, *modifiers)]
                modifiers = modifiers or [f"dummy {category}"] * settings.dummy
                weight = 1 / distance if settings.distance else 1.0
                if settings.normalise:
                    weight /= len(modifiers) or 1
                edges += [(node(child, token), node(child, head), weight) for token in modifiers]
        heads = self.tensor(np.array([node(link.child, names[link.parent].head) for link in links]))
        pairs = [
            (row, node(link.child, token)) for row, link in enumerate(links) for token in names[link.parent].modifiers
        ]
        rows, modifying = self.tensor(np.array(pairs, dtype=np.int64).reshape(-1, 2).T.copy())
        impacts = [
            np.mean([len(names[category].modifiers) or settings.dummy for category in uppers[link.child]] or [1])
            for link in links
        ]
        if settings.scorer == "counting":
            authorities = hubs = self.tensor(np.bincount(tokens, minlength=len(nodes))).float()
        else:
            sources, targets, weights = self.tensor(np.array(edges, dtype=np.float64).reshape(-1, 3).T.copy())
            authorities, hubs = hits(
                sources.long(), targets.long(), weights.float(), self.tensor(np.array([graph for graph, _ in nodes]))
            )
        scores = authorities[heads] * (self.tensor(np.array(impacts)).float() if settings.impact else 1)  # equation 4
        return scores.index_add_(0, rows, hubs[modifying])

    def get_extra_state(self) -> list[list[str]]:
        return self.edges

    def set_extra_state(self, state: list[list[str]]) -> None:
        self.edges = state


def _upper_categories(graph: networkx.DiGraph, child: str, steps: int) -> dict[str, int]:
    """U(B, n), each with its distance."""
    distances = networkx.single_source_shortest_path_length(graph, child, steps)
    return {name: distance for name, distance in distances.items() if distance}
