"""Is-a links by logistic regression, which starts from the rule's verdict and corrects it from labelled links."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, ClassVar

import numpy as np
import torch
from torch import Tensor

from hanlex.data.records.term_links import Link
from hanlex.models.layers.ranker import Ranker, Taught
from hanlex.models.layers.ranker_options import Options
from hanlex.models.learners import ranking_stage
from hanlex.models.method import require_between
from hanlex.models.stages import Stage
from hanlex.models.tasks.isa.category_names import Name
from hanlex.models.tasks.isa.class_nouns import kind_of
from hanlex.models.tasks.isa.intrinsic import Intrinsic, IsaSettings, Judged
from hanlex.models.tasks.isa.name_rules import Ruling
from hanlex.text.key_index import keys_of
from hanlex.text.vocabulary import lengths_of

_RULE_LOG_ODDS = 1.5  # the rule is right about four times in five
_LINKS_AT_ONCE = 4096
_LONGEST = 5  # characters; longer names are not told apart by their length


@dataclass(kw_only=True)
class LearnedSettings(IsaSettings):
    """The other settings give the verdict that it starts from, and keeps if no link has a label.

    Args:
        variance: Of the Gaussian prior on the features' weights.
        iterations: Of L-BFGS.
    """

    variance: float
    iterations: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between(self, 1e-6, 1e6, "variance", "iterations")


class LearnedLinks(Intrinsic):
    Settings: ClassVar[type] = LearnedSettings
    settings: LearnedSettings

    def __init__(self, settings: LearnedSettings) -> None:
        super().__init__(settings)
        self.ranker = Ranker(2, settings.variance)

    def stages(self, train: Sequence[Link], dev: Sequence[Any], unlabelled: Sequence[Any] = ()) -> Iterator[Stage]:
        yield from super().stages(train, dev, unlabelled)
        links = [link for link in train if link.is_a is not None and link.parent]
        if len({link.is_a for link in links}) < 2:
            return

        def examples() -> list[Taught]:
            is_a = np.array([link.is_a for link in links])
            return [
                (options, np.stack([is_a[part], ~is_a[part]], 1).ravel())
                for part, options in self._options(self.judge(links))
            ]

        yield from ranking_stage("links", self.ranker, examples, self.settings.iterations)

    def conclude(self, judged: Judged) -> tuple[Tensor, Tensor]:
        chances = torch.cat([self.ranker(options)[:, 0].exp() for _, options in self._options(judged)])
        chances = chances.masked_fill(judged.is_role, 0)
        return chances, chances > 0.5

    def real_features(self, children: Sequence[Name], parents: Sequence[Name]) -> np.ndarray:
        """[links, features]."""
        return np.empty((len(children), 0), np.float32)

    def _options(self, judged: Judged) -> Iterator[tuple[slice, Options]]:
        """Yes and no for each link, in parts."""
        scores, verdicts = super().conclude(judged)
        graph_scores = scores.log1p() * (self.settings.scorer != "none")
        measures = torch.stack([_RULE_LOG_ODDS * (2 * verdicts.float() - 1), graph_scores], 1).cpu().numpy()
        for first in range(0, len(measures), _LINKS_AT_ONCE):
            part = slice(first, first + _LINKS_AT_ONCE)
            children, parents = judged.children[part], judged.parents[part]
            features = list(map(_features, children, parents, judged.rulings[part]))
            yield part, _yes_or_no(measures[part], features, self.real_features(children, parents))


def _features(child: Name, parent: Name, ruling: Ruling) -> list[str]:
    """In Chinese and Korean, a name's last character often tells its class."""
    kind = kind_of(parent) or parent.is_plural
    child_ending, ending = (name.head if name.language == "en" else name.text[-1:] for name in (child, parent))
    parts = parent.modifiers if parent.language == "en" else parent.text
    return [
        "bias",
        f"rule {ruling.evidence}",
        f"parent {parent.text}",
        f"head {parent.head}",
        f"tag {parent.tag}",
        f"ending {ending}",
        f"last two {parent.head[-2:]}",
        f"first {parent.text[:1]}",
        f"length {min(len(parent.text), _LONGEST)}",
        f"same ending {child_ending == ending} {kind}",
        f"kinds {kind_of(child) or child.is_plural} {kind}",
        f"tags {child.tag} {parent.tag}",
        f"endings {child_ending} {ending}",
        f"child tag {child.tag}",
        f"child tag, ending {child.tag} {ending}",
        f"child tag, head {child.tag} {parent.head}",
        f"child length, ending {min(len(child.text), _LONGEST)} {ending}",
        f"child ending, kind {child_ending} {kind}",
        *(f"part {part}" for part in dict.fromkeys(parts)),
    ]


def _yes_or_no(measures: np.ndarray, features: Sequence[Sequence[str]], real_features: np.ndarray) -> Options:
    """Both options have each feature, with opposite halves of its value, so that it may speak for either."""
    real_keys = keys_of(f"real {column}" for column in range(real_features.shape[1]))
    keys = [np.append(keys_of(link_features), real_keys) for link_features in features]
    values = [np.append(np.ones(len(named)), real) / 2 for named, real in zip(features, real_features, strict=True)]
    return Options(
        np.full(len(measures), 2),
        np.stack([measures, np.zeros_like(measures)], 1).reshape(-1, measures.shape[1]),
        lengths_of(keys).repeat(2),
        np.concatenate(list(chain.from_iterable(zip(keys, keys, strict=True)))),
        np.concatenate([sign * link_values for link_values in values for sign in (1, -1)], dtype=np.float32),
    )
