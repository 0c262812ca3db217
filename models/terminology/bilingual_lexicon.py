"""A lexicon from the links of a corpus: each word's translations, with counts and an example."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from hanlex.core.results import Ranking, Row, ranking
from hanlex.core.table_rows import listed
from hanlex.data.records.parallel import Parallel, side_text

_SHOWN = 5


def lexicon_rows(
    linked: Iterable[tuple[Parallel, Iterable[tuple[str, str]]]], by_domain: bool, least: int = 1
) -> list[Row]:
    """From each pair with its linked words. The example is the shortest pair.

    Synonyms are the source's other translations in the domain, and homonyms the target's other sources.
    """
    counts = Counter[tuple[str, str, str]]()
    examples = dict[tuple[str, str, str], tuple[int, Parallel]]()  # with the length of its source
    for pair, links in linked:
        example = len(side_text(pair.source)), pair
        for source, target in links:
            key = (pair.domain if by_domain else "", source, target)
            counts[key] += 1
            if example[0] < examples.setdefault(key, example)[0]:
                examples[key] = example
    ranked = sorted(counts.items(), key=lambda entry: (-entry[1], examples[entry[0]][0]))
    targets = defaultdict(list)
    sources = defaultdict(list)
    totals = Counter[tuple[str, str]]()
    for (domain, source, target), count in ranked:
        totals[domain, source] += count
        if count >= least:
            targets[domain, source].append(target)
            sources[domain, target].append(source)
    return [
        {"source": source, "target": target, "count": count, "share": round(count / totals[domain, source], 3)}
        | ({"domain": domain} if by_domain else {})
        | {
            **listed("synonyms", (other for other in targets[domain, source][: _SHOWN + 1] if other != target)),
            **listed("homonyms", (other for other in sources[domain, target][: _SHOWN + 1] if other != source)),
            "example": example_of(examples[domain, source, target][1]),
        }
        for (domain, source, target), count in ranked
        if count >= least
    ]


def example_of(pair: Parallel) -> str:
    return f"{side_text(pair.source)[:200]} ‖ {side_text(pair.target)[:200]}"


def alignment(
    item: object, sources: Sequence[str], targets: Sequence[str], links: Mapping[tuple[int, int], float]
) -> Ranking:
    """A ranking whose one candidate is the links in Pharaoh's notation, with the words that they count."""
    text = " ".join(f"{source}-{target}" for source, target in sorted(links))
    gloss = ", ".join(f"{sources[source]}→{targets[target]}" for source, target in sorted(links))
    result = ranking(item, [(text, sum(links.values()) / len(links))], gloss=[gloss]) if links else ranking(item, ())
    return {**result, "source_words": list(sources), "target_words": list(targets)}
