"""Links between names and their transliterations, which hold even where a name occurs once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from hanlex.data.records.parallel import Link
from hanlex.models.tasks.glossary.segments import NAME, Segment
from hanlex.models.tasks.glossary.term_pairs import LinkedPair

Spellings = Mapping[str, list[str]]


def spellings_of(mined: Iterable[Mapping[str, Any]]) -> Spellings:
    """From the rows of `mine-names`. A name's longest spelling comes first."""
    spellings = defaultdict(list)
    for row in sorted(mined, key=lambda row: -len(row["transliteration"])):
        spellings[row["name"]].append(row["transliteration"])
    return dict(spellings)


def with_name_links(pair: LinkedPair, spellings: Spellings) -> LinkedPair:
    """The source is the English side. A transliteration's words are a name, whatever the tagger took them for."""
    source, target = pair.sides
    links = set[Link]()
    parts, joins = list(target.parts), set(target.joins)
    for place, word in enumerate(source.analysis.words):
        candidates = (_words_of(target, spelling) for spelling in spellings.get(word, ()))
        if source.parts[place] == NAME and (words := next(filter(None, candidates), None)):
            links.update((place, other) for other in words)
            parts[words.start : words.stop] = NAME * len(words)
            joins.update(words[1:])
    names, spelt = {name for name, _ in links}, {other for _, other in links}
    kept = {(one, other) for one, other in pair.links if one not in names and other not in spelt}
    return LinkedPair((source, target._replace(parts="".join(parts), joins=frozenset(joins))), kept | links, links)


def _words_of(segment: Segment, spelling: str) -> range:
    """Those that are exactly this text, if it stands there once."""
    analysis = segment.analysis
    start = analysis.text.find(spelling)
    if analysis.text.count(spelling) != 1 or start not in analysis.starts or start + len(spelling) not in analysis.ends:
        return range(0)
    return range(analysis.starts.index(start), analysis.ends.index(start + len(spelling)) + 1)
