"""Where a sentence may end in a paragraph, the features of those places, and the cuts that a classifier chooses."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hanlex.models.labelling.templates import Template, feature_keys
from hanlex.models.tasks.analyze.passages import Passage, attributes_of
from hanlex.text.key_index import Integers
from hanlex.text.phrases import Phrases
from hanlex.text.sentence_ends import Role, ends_by_rule, may_end, roles_of

_OF_WORDS = (
    "rule, role, role role+1, role-1 role role+1, rule role shape+1, role space, role enclosed, role enclosed shape+1, "
    "word, role word+1, role word-1, role shape-1 shape+1, role shape shape+1, role word+1 role+2, suffix1 role+1, "
    "suffix2, role suffix1-1, role suffix2-1, word word+1, role role-2, role role+2"
)
_OF_MORPHEMES = (
    "last_tag, last_form, tags, last_tag first_tag+1, last_form first_tag+1, last_tag first_form+1, last_tag tags+1, "
    "inner_form last_form, role last_tag-1, role last_form-1, role first_tag+1, last_tag enclosed, "
    "last_tag last_tag-1, last_tag last_tag+1, last_tag role+1, last_tag role+2"
)
_LONGEST_ENCLOSURE = 60  # words, beyond which a bracket or a quotation mark is taken to be unmatched


class SentenceEnds:
    @property
    def has_learnt(self) -> bool:
        raise NotImplementedError

    def ends_sentence(self, keys: Integers) -> np.ndarray:
        """[places] booleans, from [places, templates] hashes."""
        raise NotImplementedError

    def split(self, paragraphs: Sequence[Passage]) -> list[list[Passage]]:
        """Each one's sentences. With nothing learnt, the rules decide."""
        keys, places, by_rule = self._candidates(paragraphs)
        is_end = self.ends_sentence(keys) if self.has_learnt and len(keys) else by_rule
        firsts = np.cumsum([0, *(len(paragraph.words) for paragraph in paragraphs)])
        stops = np.split(places[is_end] + 1, places[is_end].searchsorted(firsts[1:-1]))
        return [
            [paragraph.part(*bounds) for bounds in pairwise([0, *(own - first).tolist(), len(paragraph.words)])]
            for paragraph, own, first in zip(paragraphs, stops, firsts, strict=False)
        ]

    def _candidates(self, paragraphs: Sequence[Passage]) -> tuple[Integers, Integers, np.ndarray]:
        """Their features, their places among all the words, and whether the rules end a sentence there."""
        attributes = attributes_of(paragraphs, Phrases())
        written = replace(attributes.tokens, words=[word for paragraph in paragraphs for word in paragraph.words])
        roles = roles_of(written)
        by_rule = ends_by_rule(written, roles)
        attributes.update(role=roles, rule=by_rule.astype(np.int64), enclosed=_enclosed(roles, written.sentences))
        templates = [*_templates(_OF_WORDS), *_templates(_OF_MORPHEMES if "tags" in attributes else "")]
        places = np.flatnonzero(may_end(written, roles))
        return feature_keys(templates, attributes)[places], places, by_rule[places]


def _templates(listed: str) -> Iterator[Template]:
    """Attributes, each with its offset from the word if it has one."""
    for template in filter(None, listed.split(", ")):
        yield tuple((part[:-2], int(part[-2:])) if part[-2] in "+-" else (part, 0) for part in template.split())


def _enclosed(roles: Integers, paragraphs: Integers) -> Integers:
    """[words] 1 between an opener and its closer."""
    enclosed, opened = np.zeros_like(roles), list[int]()
    for place in np.flatnonzero(np.isin(roles, [Role.OPENER, Role.CLOSER, Role.CLOSED_STOP])).tolist():
        if roles[place] == Role.OPENER:
            opened.append(place)
        elif (
            opened and place - (first := opened.pop()) <= _LONGEST_ENCLOSURE and paragraphs[first] == paragraphs[place]
        ):
            enclosed[first:place] = 1
    return enclosed
