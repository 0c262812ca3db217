"""Links from a term or page to its parent, and bare lists of terms."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.fields import Fields, field_of, read_records, stream_records
from hanlex.data.formats.file_lists import listed_files, parts_of
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.records.label_spellings import Spellings
from hanlex.text.index_terms import words_of

_ARTICLE = ("page", "article")
_CHILD, _PARENT = ("child", "term", "hyponym", "narrower", *_ARTICLE), ("parent", "hypernym", "broader", "category")
_EXPECTED = 'a "child" and its "parent", or a term alone'
_LABELS = dict.fromkeys(("1", "true", "yes", "isa", "is_a", "is-a", "kept"), True)
_LABELS |= dict.fromkeys(("0", "false", "no", "notisa", "not-isa", "removed"), False)


class Link(NamedTuple):
    child: str
    parent: str = ""
    is_a: bool | None = None
    is_article: bool = False

    @property
    def item(self) -> dict[str, str]:
        return {"page" if self.is_article else "child": self.child, "parent": self.parent}


def link_of(item: object, place: str, columns: str | None = None) -> Link:
    cells = item.split("\t") if isinstance(item, str) else item
    if isinstance(cells, list | tuple) and 0 < len(cells) <= 3:
        is_numbered = len(cells) == 3 and str(cells[0]).isdecimal()  # as TExEval's files are
        item = dict(zip(("child", "parent", "label"), cells[is_numbered:], strict=False))
    names = [[name] for name in columns.split(",")] if columns else []
    child, parent = (*names, *(_CHILD, _PARENT)[len(names) :])[:2]
    fields = Fields(item, place, _EXPECTED)
    if field_of(fields.record, child) is None:
        raise fields.refusal(f"it has no {child[0]}")
    label = field_of(fields.record, ("is_a", "label"))
    lower, upper = fields.name(*child), fields.name(*parent)
    if max(len(lower), len(upper)) > limits.QUERY_CHARACTERS:
        raise fields.refusal(f"a term is longer than the limit of {limits.QUERY_CHARACTERS:,} characters")
    return Link(lower, upper, _LABELS.get(str(label).strip().lower()), field_of(fields.record, _ARTICLE) is not None)


def links_of(items: Sequence[object]) -> list[Link]:
    return _spelt_alike([link_of(item, f"item {number}") for number, item in enumerate(items, 1)], "the items")


def _spelt_alike(links: Sequence[Link], source: str) -> list[Link]:
    """Or a term that is spelt in two ways would be two nodes."""
    terms = Spellings(term for link in links for term in (link.child, link.parent))
    terms.report(source)
    return [link._replace(child=terms[link.child], parent=terms[link.parent]) for link in links]


def terms_of(links: Sequence[Link]) -> list[str]:
    return list(dict.fromkeys(term for link in links for term in (link.child, link.parent) if term))


def read_links(source: Source, options: ReadOptions) -> list[Link]:
    headings = (*_CHILD, *(options.columns or "").split(",")[:1])
    records = chain.from_iterable(read_records(part, options, headings) for part in parts_of(source))
    links = [link_of(record, place, options.columns) for place, record in records]
    has_lone_heading = bool(links) and links[0].child.lower() in _CHILD and not links[0].parent
    if not (links := [link for link in links[has_lone_heading:] if link.child]):
        raise HanlexError(f"{source_name(source)}: holds no terms. Expected {_EXPECTED} on each line.")
    return _spelt_alike(links, source_name(source))


def read_edges(source: Source, options: ReadOptions) -> list[Link]:
    links = read_links(source, options)
    if not any(link.parent for link in links):
        raise HanlexError(f'{source_name(source)}: has no parents. Expected two columns, "child" and "parent".')
    return links


def read_link_items(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    if options.columns or listed_files(path):
        yield [link.item for link in read_links(path, options)]
    else:
        records = [record for batch in stream_records(path, options, _CHILD) for _, record in batch]
        yield records[bool(records) and not isinstance(records[0], Mapping) and str(records[0]).lower() in _CHILD :]


def describe_links(links: Sequence[Link]) -> dict[str, object]:
    return {
        "terms": len(terms_of(links)),
        "links": sum(bool(link.parent) for link in links),
        "judged": sum(link.is_a is not None for link in links),
    }


def natural_order(term: str) -> str:
    """A thesaurus writes Diabetes Mellitus, Experimental."""
    return " ".join(reversed(term.split(", ")))


def is_nested(inner: str, outer: str) -> bool:
    """Whether the one's words stand together in the other, as written or in their natural order."""
    inners, outers = (
        {f" {' '.join(words_of(spelling))} " for spelling in (term, natural_order(term))} for term in (inner, outer)
    )
    return any(
        part != other and (part if part.isascii() else part.strip()) in other for part in inners for other in outers
    )
