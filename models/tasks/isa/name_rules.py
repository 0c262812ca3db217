"""Rules that judge a link by its two names: matching heads, Ponzetto's, and YAGO's plural."""

import logging
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from hanlex.data.resources.wordnet import has_wordnet, wordnet
from hanlex.models.tasks.isa.category_names import Name
from hanlex.models.tasks.isa.class_nouns import Kind, kind_of
from hanlex.text.han import simplified

logger = logging.getLogger(__name__)

Rule = Literal["auto", "head", "ponzetto", "plural"]

_SENSES = 3  # rarer ones would make a dog a sausage
_MANY_LINKS = 50
_FEW_ACCEPTED = 0.02


class Ruling(NamedTuple):
    is_a: bool
    evidence: str


def rule_on(child: Name, parent: Name, is_article: bool, rule: Rule, uses_lexicon: bool) -> Ruling:
    if rule == "auto":
        rule = "plural" if is_article else "head"
    if rule == "head":
        return Ruling(True, "same head") if child.head == parent.head else Ruling(False, "other head")
    if uses_lexicon and (kind := kind_of(parent)):
        return _without_plurals(child, parent, kind) if rule == "ponzetto" else Ruling(kind == Kind.CLASS, kind.value)
    ruling = _ponzetto(child, parent, is_article) if rule == "ponzetto" else _plural(parent)
    if uses_lexicon and not ruling.is_a and _is_hypernym(child, parent):
        return Ruling(True, "WordNet")
    return ruling


def warn_of_unread_links(parents: Sequence[Name], accepted: int) -> None:
    if 2 * sum(not parent.language for parent in parents) > len(parents):
        logger.warning("isa's rules handle English, Chinese and Korean, and most of these names are in another script.")
    elif len(parents) >= _MANY_LINKS and accepted < _FEW_ACCEPTED * len(parents):
        logger.warning(
            f"Only {accepted:,} of {len(parents):,} links are accepted. Check that the child comes first. Chinese and "
            "Korean need the extra of that name, --model.rule ponzetto and --model.lexicon true."
        )


def _plural(parent: Name) -> Ruling:
    return Ruling(parent.is_plural, "plural" if parent.is_plural else "singular")


def _ponzetto(child: Name, parent: Name, is_article: bool) -> Ruling:
    if child.head == parent.head:
        return Ruling(True, "same head")
    if parent.head in child.modifiers or child.head in parent.modifiers:
        return Ruling(False, "modifier")
    return _plural(parent) if is_article or child.is_plural else Ruling(False, "singular")


def _without_plurals(child: Name, parent: Name, kind: Kind) -> Ruling:
    """Ponzetto's steps on characters, since an analyzer leaves many compounds whole."""
    lower, upper = (simplified(name.text).replace(" ", "") for name in (child, parent))
    if lower.endswith(upper):
        return Ruling(True, "same head")
    if upper.endswith(lower):
        return Ruling(False, "narrower")
    if child.head == parent.head and kind == Kind.CLASS:
        return Ruling(True, "same head")
    if upper in lower or (len(lower) > 1 and lower in upper):
        return Ruling(False, "modifier")
    return Ruling(kind == Kind.CLASS, kind.value)


def _is_hypernym(child: Name, parent: Name) -> bool:
    is_under_topic = child.is_plural and not parent.is_plural  # as Ferries are under Shipping
    if child.language != "en" or is_under_topic or not has_wordnet():
        return False
    ancestors = _ancestors(child.text) or _ancestors(child.head)
    return not ancestors.isdisjoint(_synsets(parent.text) or (_synsets(parent.head) if parent.is_plural else ()))


def _synsets(text: str) -> list[str]:
    net = wordnet()
    lemma = text.replace(" ", "_")
    senses = net.senses(lemma, "n") or net.senses(net.base_form(lemma, "n") or lemma, "n")
    return [sense.synset for sense in senses[:_SENSES]]


@lru_cache(maxsize=2**14)
def _ancestors(text: str) -> frozenset[str]:
    return frozenset(ancestor for synset in _synsets(text) for ancestor in wordnet().ancestors(synset))
