"""TMX, XLIFF, TBX, gettext PO and NEWS files as a table of pairs."""

import logging
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from xml.etree.ElementTree import Element

from hanlex.core.errors import HanlexError
from hanlex.data.formats import recognition
from hanlex.data.formats.rows import Row, Skipped, Table
from hanlex.data.formats.xml import parse_xml

logger = logging.getLogger(__name__)

Unit = dict[str, str]  # a text in each language, the source first

_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_CODES = ("bpt", "ept", "it", "ph", "ut", "x", "bx", "ex", "sc", "ec")  # they hold the original's markup, not its text
_BREAK = re.compile(r"^(x-|fmt:|xlf:)?(lb|pb|br|tab)$|<br\b|^\\(line|par|tab|n)\b", re.IGNORECASE)
_TRADITIONAL = re.compile(r"zh-(hant|tw|hk|mo)")
_TIGHT_COMMENT = re.compile(r"^#(?=[^\s.:,|~])", re.MULTILINE)  # gettext takes it, and polib does not
_UNWANTED_TERM = re.compile(r"deprecated|superseded|obsolete|notRecommended", re.IGNORECASE)
_STATUSES = ("administrativeStatus", "normativeAuthorization", "usageStatus", "termStatus")
_LANGUAGE_NAMES = {"english": "en", "korean": "ko", "chinese": "zh", "japanese": "ja"}
_SIDES = ("source", "target")


def pair_table(
    kind: recognition.FileFormat, lines: Sequence[str], name: str, columns: str | None, trained: str | None = None
) -> Table:
    """`columns` is such as "en,ko", and becomes the header. By default: the source, and the commonest other.

    `trained` are the columns that a model learnt from, which count where the file has such languages.
    """
    skipped = Skipped()
    units = list(_READERS[kind.name](lines, name, skipped))
    asked = [part.strip() for part in (columns or trained or "").split(",") if part.strip()]
    try:
        chosen = _chosen_languages(units, asked, name)
    except HanlexError:
        if columns or not trained:
            raise
        asked, chosen = [], _chosen_languages(units, [], name)
    headings = [] if all(map(str.isdecimal, asked)) else asked
    chosen = chosen if headings or not asked else _chosen_languages(units, [], name)  # numbers pick from the table
    rows = [Row(0, [*headings, *_SIDES[len(headings) :]])]
    for number, unit in enumerate(units, 1):
        # A test set of names has no answers, and is still something to predict.
        if all(pair := [_in_language(unit, language) for language in chosen]) or kind is recognition.NEWS:
            rows.append(Row(number, pair))
        else:
            skipped.add(f"no text in {chosen[pair.index('')]}", " ".join(unit.values()).strip())
    skipped.report(name, "unit")
    return Table(name, rows, has_header=True)


def _chosen_languages(units: list[Unit], asked: list[str], name: str) -> list[str]:
    codes = Counter(code for unit in units for code in unit)
    if not codes:
        raise HanlexError(f"{name}: holds no translations.")
    first = Counter(_language_of(next(iter(unit))) for unit in units if unit).most_common(1)[0][0]
    counts = Counter(map(_language_of, codes.elements()))
    usual = sorted(counts, key=lambda language: (language != first, -counts[language]))
    usual = list(codes) if len(usual) == 1 else usual  # as from en-US to en-GB
    places = {"1": 0, "2": 1, "source": 0, "target": 1} if len(usual) > 1 else {}
    wanted = [usual[places[code]] if code in places else _code(code) for code in asked]
    wanted = ["zh-hant" if code == "zh" and code not in counts else code for code in wanted]
    known = {*codes, *counts}
    wanted = [code if code in known else _language_of(code) for code in wanted]
    chosen = [*wanted, *(code for code in usual if code not in wanted)][:2]
    if len(asked) > 2 or len(set(chosen)) < 2 or not known.issuperset(chosen):
        raise HanlexError(f"{name}: has the languages {', '.join(codes)}. Name two with --columns.")
    if len(usual) > 2 and not asked:
        logger.warning("%s: has %s. Reading %s; choose with --columns.", name, ", ".join(usual), ",".join(chosen))
    return chosen


def _code(language: str) -> str:
    code = language.strip().lower().replace("_", "-")
    return _LANGUAGE_NAMES.get(code, code)


def _language_of(code: str) -> str:
    """Regions count as one language, but the two Chinese scripts do not."""
    return "zh-hant" if _TRADITIONAL.match(code) else code.partition("-")[0]


def _in_language(unit: Unit, language: str) -> str:
    return unit.get(language) or next((text for code, text in unit.items() if _language_of(code) == language), "")


def _sides(source: str | None, target: str | None) -> tuple[str, str]:
    first, second = _code(source or "source"), _code(target or "target")
    return (first, second) if first != second else _SIDES


def _tmx(lines: Sequence[str], name: str, skipped: Skipped) -> Iterator[Unit]:
    root = parse_xml(lines, name)
    header = root.find("header")
    source = _code(header.get("srclang", "")) if header is not None else ""
    for unit in root.iter("tu"):
        texts = {_code(tuv.get(_LANGUAGE) or tuv.get("lang") or ""): _text(tuv.find("seg")) for tuv in unit.iter("tuv")}
        order = sorted(texts, key=lambda code: (code != source, _language_of(code) != _language_of(source)))
        yield {code: texts[code] for code in order}


def _xliff(lines: Sequence[str], name: str, skipped: Skipped) -> Iterator[Unit]:
    root = parse_xml(lines, name)
    for file in root.iter("file"):
        languages = _sides(
            file.get("source-language") or root.get("srcLang"), file.get("target-language") or root.get("trgLang")
        )
        for unit in file.iter():
            if unit.tag in ("trans-unit", "unit") and unit.get("translate") != "no":
                for source, target in _segments(unit):
                    if text := _text(source):
                        yield dict(zip(languages, (text, _text(target)), strict=True))


def _segments(unit: Element) -> list[tuple[Element | None, Element | None]]:
    """Version 2 has an element for each. Version 1.2 marks them within the source and the target."""
    if unit.tag == "unit":
        return [(segment.find("source"), segment.find("target")) for segment in unit.iterfind("segment")]
    sources, targets = (
        {mark.get("mid"): mark for mark in unit.iterfind(f"{side}//mrk[@mtype='seg']")}
        for side in ("seg-source", "target")
    )
    if sources and targets:
        return [(mark, targets.get(number)) for number, mark in sources.items()]
    return [(unit.find("source"), unit.find("target"))]


def _text(segment: Element | None) -> str:
    if segment is None:
        return ""
    for code in [element for element in segment.iter() if element.tag in _CODES]:
        clues = [code.text or "", *(code.get(key, "") for key in ("type", "ctype", "subType"))]
        code.text, code[:] = " " * any(map(_BREAK.search, clues)), []
    return " ".join("".join(segment.itertext()).split())


def _tbx(lines: Sequence[str], name: str, skipped: Skipped) -> Iterator[Unit]:
    """The tags are those of version 3, and of version 2."""
    for concept in parse_xml(lines, name).iter():
        if concept.tag in ("conceptEntry", "termEntry"):
            sections = [section for section in concept if section.tag in ("langSec", "langSet")]
            languages = [_code(section.get(_LANGUAGE) or section.get("lang") or "") for section in sections]
            by_language = defaultdict[str, list[Element]](list)  # some files repeat a language for each term
            for code, section in zip(_SIDES if languages == ["und", "und"] else languages, sections, strict=True):
                by_language[code].extend(section)
            if terms := {code: usable for code, parts in by_language.items() if (usable := _usable_terms(parts))}:
                yield from _synonym_units(terms)


def _synonym_units(terms: dict[str, list[str]]) -> Iterator[Unit]:
    """Each term of the first language with each of the others'."""
    source, *others = terms
    for term in terms[source]:
        for rank in range(max((len(terms[code]) for code in others), default=1)):
            yield {source: term} | {code: terms[code][: rank + 1][-1] for code in others}


def _usable_terms(sections: Sequence[Element]) -> list[str]:
    """The preferred ones first."""
    statuses = {}
    for section in sections:
        if term := _text(section.find(".//term")):
            notes = (note for note in section.iter() if (note.get("type") or note.tag) in _STATUSES)
            statuses[term] = " ".join(map(_text, notes))
    usable = [term for term, status in statuses.items() if not _UNWANTED_TERM.search(status)]
    return sorted(usable, key=lambda term: "preferred" not in statuses[term])


def _po(lines: Sequence[str], name: str, skipped: Skipped) -> Iterator[Unit]:
    import polib

    try:
        catalogue = polib.pofile(_TIGHT_COMMENT.sub("# ", "\n".join(lines)) + "\n", encoding="utf-8")
    except (OSError, ValueError) as error:
        raise HanlexError(f"{name}: not a valid PO file ({error}). Repair it there.") from None
    # gettext's messages are in English unless the header says otherwise.
    languages = _sides(catalogue.metadata.get("X-Source-Language", "en"), catalogue.metadata.get("Language"))
    for entry in catalogue:
        if entry.fuzzy and not entry.obsolete:
            skipped.add("a translation marked fuzzy", entry.msgid, entry.linenum)
        elif not entry.obsolete:
            forms = [text for _, text in sorted(entry.msgstr_plural.items())] or [entry.msgstr]
            # Korean and Chinese have one form for both numbers.
            for texts in zip(filter(None, (entry.msgid, entry.msgid_plural)), (forms[0], forms[:2][-1]), strict=False):
                yield {language: " ".join(text.split()) for language, text in zip(languages, texts, strict=True)}


def _news(lines: Sequence[str], name: str, skipped: Skipped) -> Iterator[Unit]:
    root = parse_xml(lines, name)
    source, target = _sides(root.get("SourceLang"), root.get("TargetLang"))
    for entry in root.iter("Name"):
        for answer in entry.findall("TargetName") or [Element("TargetName")]:
            yield {source: _text(entry.find("SourceName")).strip('"'), target: _text(answer).strip('"')}


_READERS: dict[str, Callable[[Sequence[str], str, Skipped], Iterator[Unit]]] = {
    recognition.TMX.name: _tmx,
    recognition.XLIFF.name: _xliff,
    recognition.TBX.name: _tbx,
    recognition.PO.name: _po,
    recognition.NEWS.name: _news,
}
