"""Translation memories in TMX."""

from collections import Counter
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from hanlex.core.errors import HanlexError
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.xml import parse_xml

_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_CODES = ("bpt", "ept", "it", "ph", "ut")  # they hold the original's markup, not its text


def tmx_pairs(lines: Sequence[str], name: str, languages: str | None) -> Iterator[tuple[str, str]]:
    """`languages` is such as "en,ko". By default they are the header's source language and the commonest other."""
    root = parse_xml(lines, name)
    units = [
        {_language(variant): _text(variant.find("seg")) for variant in unit.iter("tuv")} for unit in root.iter("tu")
    ]
    counts = Counter(language for unit in units for language in unit)
    header = root.find("header")
    first = header.get("srclang", "").lower() if header is not None else ""
    wanted = (
        languages.lower().split(",") if languages else sorted(counts, key=lambda code: (code != first, -counts[code]))
    )
    chosen = [next((code for code in counts if asked in (code, code.partition("-")[0])), "") for asked in wanted[:2]]
    if len(chosen) < 2 or not all(chosen):
        raise HanlexError(f"{name}: has the languages {', '.join(counts) or 'none'}. Name two with --columns.")
    skipped = Skipped()
    for unit in units:
        if all(pair := [unit.get(language, "") for language in chosen]):
            yield pair[0], pair[1]
        else:
            skipped.add(f"no text in {' or '.join(chosen)}", " ".join(unit.values()))
    skipped.report(name, "unit")


def _language(variant: Element) -> str:
    return (variant.get(_LANGUAGE) or variant.get("lang") or "").lower()


def _text(segment: Element | None) -> str:
    if segment is None:
        return ""
    for code in [element for element in segment.iter() if element.tag in _CODES]:
        code.text, code[:] = None, []
    return " ".join("".join(segment.itertext()).split())
