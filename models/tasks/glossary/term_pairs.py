"""The pairs of terms that word links support, and which of those that overlap are the whole ones."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from hanlex.data.records.parallel import Link
from hanlex.models.tasks.glossary.segments import CONTENT, Segment, Span

Keys = tuple[str, str]  # of a source term and a target term

_LEAST_COMPLETED, _NEARLY_ALWAYS = 3, 0.75  # pairs, and their share


class LinkedPair(NamedTuple):
    sides: tuple[Segment, Segment]
    links: Collection[Link]
    transliterated: Collection[Link] = ()  # those of the links whose words sound alike


class Mention(NamedTuple):
    pair: int
    spans: tuple[Span, Span]
    is_transliterated: bool

    @property
    def size(self) -> int:
        return sum(stop - first for first, stop in self.spans)


class Entry(NamedTuple):
    mentions: list[Mention]  # one for each pair, and none inside a longer entry
    agreement: float  # from 0 to 1


def find_entries(pairs: Sequence[LinkedPair], least_count: int) -> dict[Keys, Entry]:
    """A term that is only ever part of a longer entry gets none of its own."""
    terms = [[{span: side.key(span) for span in side.spans()} for side in pair.sides] for pair in pairs]
    occurrences = [Counter(key for sides in terms for key in set(sides[side].values())) for side in (0, 1)]
    mentions = [
        [
            ((sources[spans[0]], targets[spans[1]]), Mention(number, spans, _sounds_alike(pair, *spans)))
            for spans in _consistent_spans(pair, sources, targets)
        ]
        for number, (pair, (sources, targets)) in enumerate(zip(pairs, terms, strict=True))
    ]
    for keys, mention in list(_completions(mentions, terms)):
        mentions[mention.pair].append((keys, mention))
    together = _counted(mentions)

    def agreement(keys: Keys) -> float:
        """Dice's coefficient, as if each term had been seen once more without the other."""
        return 2 * together[keys] / (occurrences[0][keys[0]] + occurrences[1][keys[1]] + 2)

    chosen = defaultdict[Keys, dict[int, Mention]](dict)
    for of_pair in mentions:
        supported = [(keys, own) for keys, own in of_pair if together[keys] >= least_count or own.is_transliterated]
        taken = set[int]()
        for keys, mention in sorted(supported, key=lambda keyed: -keyed[1].size):
            if taken.isdisjoint(words := range(*mention.spans[0])):
                taken.update(words)
                chosen[keys].setdefault(mention.pair, mention)
    return {
        keys: Entry(list(by_pair.values()), agreement(keys))
        for keys, by_pair in chosen.items()
        if len(by_pair) >= least_count or any(mention.is_transliterated for mention in by_pair.values())
    }


def _counted(mentions: Sequence[Sequence[tuple[Keys, Mention]]]) -> Counter[Keys]:
    return Counter(keys for of_pair in mentions for keys in {keys for keys, _ in of_pair})


def _completions(
    mentions: Sequence[Sequence[tuple[Keys, Mention]]], terms: Sequence[Sequence[Mapping[Span, str]]]
) -> Iterator[tuple[Keys, Mention]]:
    """Longer sources, with words that nearly always stand by and have no translation of their own.

    An aligner links only "water" to 물탱크, and leaves "tank" to whatever is near.
    """
    together = _counted(mentions)
    longer = defaultdict[tuple[Keys, str], dict[int, Mention]](dict)
    for of_pair, (sources, _) in zip(mentions, terms, strict=True):
        repeated = [(keys, mention) for keys, mention in of_pair if together[keys] > 1]
        translated = {word for _, mention in repeated for word in range(*mention.spans[0])}
        for keys, mention in repeated:
            first, stop = mention.spans[0]
            for span, key in sources.items():
                added = [*range(span[0], first), *range(stop, span[1])]
                if span[0] <= first and stop <= span[1] and added and translated.isdisjoint(added):
                    longer[keys, key][mention.pair] = Mention(mention.pair, (span, mention.spans[1]), False)
    for (keys, source), by_pair in longer.items():
        if len(by_pair) >= max(_LEAST_COMPLETED, _NEARLY_ALWAYS * together[keys]):
            yield from (((source, keys[1]), mention) for mention in by_pair.values())


def _consistent_spans(
    pair: LinkedPair, sources: Collection[Span], targets: Collection[Span]
) -> Iterator[tuple[Span, Span]]:
    """No link leaves the two, and every word of substance has one. A compound is linked if any part of it is."""
    source, target = pair.sides
    links = [
        (one, other) for one, other in pair.links if source.parts[one] in CONTENT and target.parts[other] in CONTENT
    ]
    for span in sources:
        reached = {other for one, other in links if span[0] <= one < span[1]}
        if not reached or (other_span := _widened(target, min(reached), max(reached) + 1)) not in targets:
            continue
        reaching = {one for one, other in links if other_span[0] <= other < other_span[1]}
        is_closed = span[0] <= min(reaching) and max(reaching) < span[1]
        if is_closed and _is_covered(source, span, reaching) and _is_covered(target, other_span, reached):
            yield span, other_span


def _widened(segment: Segment, first: int, stop: int) -> Span:
    while first in segment.joins:
        first -= 1
    while stop in segment.joins:
        stop += 1
    return first, stop


def _is_covered(segment: Segment, span: Span, linked: set[int]) -> bool:
    return all(
        not linked.isdisjoint(range(*_widened(segment, word, word + 1)))
        for word in range(*span)
        if segment.parts[word] in CONTENT
    )


def _sounds_alike(pair: LinkedPair, source: Span, target: Span) -> bool:
    """Whether every word of both is part of a transliteration."""
    inside = [link for link in pair.transliterated if source[0] <= link[0] < source[1]]
    return all(
        side.parts[word] not in CONTENT or any(link[number] == word for link in inside)
        for number, (side, span) in enumerate(zip(pair.sides, (source, target), strict=True))
        for word in range(*span)
    )
