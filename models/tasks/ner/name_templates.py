"""A tree of name lists, and templates that refer to them, in the manner of InfoMap (Tsai, Wu and Hsu).

A template is a sequence of strings, wildcards and paths into the tree: `[GeoMap.Cities]:$$(2..4):局`.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.text.characters import Kind
from hanlex.text.key_index import Integers
from hanlex.text.phrases import LONGEST_ENTRY, Matches, Phrases, longest_first
from hanlex.text.tokens import Tokens

_WILDCARD = re.compile(r"\$\$\((\d{1,2})\.\.(\d{1,2})\)")
_STEP = re.compile(r"\[[^\]]*\]|[^:]+")

Step = str | range  # a path or a string, or a wildcard's sizes


class Knowledge:
    def __init__(self, source: Mapping[str, Any], name: str) -> None:
        self.source, self.name = source, name
        self.lists: dict[str, Phrases] = {}
        try:
            self.labels = {kind: " ".join(names).split() for kind, names in source["labels"].items()}
            self.templates = {kind: list(map(self._parse, lines)) for kind, lines in source["templates"].items()}
        except (KeyError, TypeError, AttributeError):
            raise HanlexError(f"{name}: needs the mappings labels, tree and templates. See docs/entities.md.") from None

    def entries(self, path: str) -> list[str]:
        """All that stands below the node. A name of several words is written without its spaces."""
        node: Any = self.source["tree"]
        for step in path.split("."):
            if not (isinstance(node, Mapping) and step in node):
                raise HanlexError(f"{self.name}: its tree has no node {path}.")
            node = node[step]
        return _leaves(node)

    def phrases(self, step: str) -> Phrases:
        """For a `[path]` or a string."""
        entries = self.entries(step[1:-1]) if step.startswith("[") else [step]
        return self.lists.get(step) or Phrases.of_texts(entries, np.zeros(len(entries), dtype=np.int64))

    def match(self, kind: str, tokens: Tokens, extra: Mapping[str, Matches]) -> Matches:
        """The longest matches of this kind's templates. `extra` has more matches for some paths."""
        matches_by_step = {
            step: self.lists[step].matches(tokens)
            for steps in self.templates[kind]
            for step in steps
            if isinstance(step, str)
        }
        places = np.arange(len(tokens))
        # A wildcard stays within its clause.
        punctuation = np.append(
            np.flatnonzero(tokens.characters.kinds[tokens.bounds[:-1]] == Kind.PUNCTUATION), len(tokens)
        )
        room = np.minimum(punctuation[punctuation.searchsorted(places)], tokens.sentence_ends) - places
        farthest = np.full(len(tokens), -1)
        for steps in self.templates[kind]:
            # From the last step back: how far the rest of the template reaches from each place, or -1.
            reach = np.arange(len(tokens) + 1)
            for step in reversed(steps):
                arcs: list[tuple[Integers, Integers | int]]
                if isinstance(step, range):
                    arcs = [(places[room >= size], size) for size in step]
                else:
                    arcs = [matches[:2] for matches in (matches_by_step[step], extra.get(step)) if matches is not None]
                earlier = np.full(len(tokens) + 1, -1)
                for firsts, sizes in arcs:
                    onward = reach[firsts + sizes]
                    np.maximum.at(earlier, firsts, np.where(onward <= tokens.sentence_ends[firsts], onward, -1))
                reach = earlier
            farthest = np.maximum(farthest, reach[:-1])
        firsts = np.flatnonzero(farthest > places)
        return longest_first(Matches(firsts, farthest[firsts] - firsts, np.zeros_like(firsts)), len(tokens))

    def _parse(self, template: str) -> list[Step]:
        steps: list[Step] = []
        for part in map(str.strip, _STEP.findall(template)):
            wildcard = _WILDCARD.fullmatch(part)
            if wildcard and int(wildcard[1]) <= int(wildcard[2]) <= LONGEST_ENTRY:
                steps.append(range(int(wildcard[1]), int(wildcard[2]) + 1))
            elif part.startswith("$$") or not part or part.startswith("[") != part.endswith("]"):
                raise HanlexError(f"{self.name}: {part!r} in the template {template} is no string, [path] or $$(m..n).")
            else:
                self.lists[part] = self.phrases(part)
                steps.append(part)
        return steps


def _leaves(node: Any) -> list[str]:
    if isinstance(node, str):
        return node.split()
    children: Sequence[Any] = list(node.values()) if isinstance(node, Mapping) else node
    return [leaf for child in children for leaf in _leaves(child)]
