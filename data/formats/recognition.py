"""How surely each format recognises a file by its first bytes.

A reader names what it takes. A file that is surely something else is refused by name, so that no reader falls back
on taking its markup for text. What no format here claims is lines, JSON or a delimited table.
"""

import re
from collections.abc import Callable, Collection
from enum import IntEnum
from typing import Literal, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.encodings import marked_encoding

# "markup" is for a reader alone: it takes every format that is text as the lines that it has.
Holds = Literal["table", "prose", "pairs", "documents", "annotation", "xml", "nothing", "markup"]

_HEAD_BYTES = 2**14
_PROLOG = r"\s*(?:(?:<\?[^>]*>|<!--(?s:.*?)-->|<!DOCTYPE[^>\[]*(?:\[[^\]]*\]\s*)?>)\s*){0,20}+"


class Sureness(IntEnum):
    NO = 0
    POSSIBLE = 1  # enough for a reader that takes the format
    SURE = 2


class FileFormat(NamedTuple):
    name: str
    holds: Holds
    sureness: Callable[[str], Sureness]  # given the head, with one character for each byte unless it is UTF-16 or 32
    is_text: bool = False


def _opening(sure: str, possible: str = "(?!)") -> Callable[[str], Sureness]:
    def sureness(head: str) -> Sureness:
        if re.match(sure, head):
            return Sureness.SURE
        return Sureness.POSSIBLE if re.match(possible, head) else Sureness.NO

    return sureness


def _root(element: str) -> Callable[[str], Sureness]:
    return _opening(rf"{_PROLOG}<(?:\w+:)?(?i:{element})[\s>]")


def _html(head: str) -> Sureness:
    """A table may have a whole page in each row."""
    is_page = _root("html")(head) or re.match(r"(?i)\s*<(!DOCTYPE html|head[\s>])", head)
    return (
        Sureness.SURE if is_page and not re.search(r"(?i)</html>(\s*<html|\s*<!DOCTYPE| *[\t,])", head) else Sureness.NO
    )


def _never(head: str) -> Sureness:
    return Sureness.NO


_COMMENTS = r"(?:(?:#.*)?\r?\n)*+"
_ENTRY = r'(?:msgctxt ".*"\s+(?:".*"\s+)*)?msgid ".*"\s'

WORKBOOK, DOCX = FileFormat("an Excel workbook", "table", _never), FileFormat("a Word document", "prose", _never)
HWPX = FileFormat("an HWPX document", "prose", _never)
PARQUET = FileFormat("Parquet", "table", _opening(r"PAR1\x15"))
ARROW = FileFormat("Arrow", "table", _opening(r"ARROW1\0\0|\xff{4}(?s:..)[\0-\x10]\0\x10\0\0\0"))
PDF = FileFormat("a PDF", "prose", _opening(r"%PDF-"))
RTF = FileFormat("an RTF document", "prose", _opening(r"\{\\rtf1"), True)
HTML = FileFormat("an HTML page", "prose", _html, True)
TMX = FileFormat("a TMX translation memory", "pairs", _root("tmx"), True)
XLIFF = FileFormat("an XLIFF file", "pairs", _root("xliff"), True)
TBX = FileFormat("a TBX termbase", "pairs", _root("tbx|martif"), True)
NEWS = FileFormat("a NEWS transliteration corpus", "pairs", _root("TransliterationCorpus"), True)
PO = FileFormat(
    "a gettext PO file", "pairs", _opening(rf'{_COMMENTS}{_ENTRY}\s*(?:".*"\s+)*msg', _COMMENTS + _ENTRY), True
)
TREC_DOCUMENTS = FileFormat(
    "a collection in TREC SGML", "documents", _opening(r"(?is)\s*<DOC>.*?<DOCNO>", r"\s*<DOC[\s>]"), True
)
TREC_TOPICS = FileFormat(
    "a file of TREC topics",
    "documents",
    _opening(rf"(?i){_PROLOG}(?:<\w+[^>]*>\s*)?(?:<top(?:ic)?\b[^>]*>(?s:.*?)<num>|<topic number=)"),
    True,
)
SEJONG = FileFormat(
    "a file of the Sejong corpus",
    "annotation",
    _opening(r"(?s)\s*(<!DOCTYPE tei\.2\b|<.*?\n[A-Z0-9]{8}-\d+\t[^\t\n]+\t\S+/[A-Z]{2})"),
    True,
)
KLUE_DEPENDENCIES = FileFormat(
    "a treebank of KLUE",
    "annotation",
    _opening(r"(?:##.*\n)++1\t[^\t\n]+\t[^\t\n]+\t[A-Z+]+\t\d+\t[A-Z_]+\r?\n"),
    True,
)
XML = FileFormat("XML", "xml", _opening(r"\s*<(\?xml\s|!DOCTYPE\s)"), True)
CONLLU = FileFormat(
    "a treebank in CoNLL-U",
    "annotation",
    _opening(_COMMENTS + r"1(?:-\d+)?(?:\t[^\t\n]+){5}\t(?:\d+|_)(?:\t[^\t\n]+){3}\n"),
    True,
)
BRACKETS = FileFormat(
    "a treebank in brackets",
    "annotation",
    _opening(r"(?:(?:(?:[#;]|\*x\*).*)?\r?\n)*+\s*\(\s*(?:[A-Z][\w=-]*\s*)?\([A-Z][\w=-]*\s+\([A-Z][^\t]*?\)\)[^\t]*$"),
    True,
)

_UNREAD = {
    "an old Office or HWP file, or one with a password": r"\xd0\xcf\x11\xe0|HWP Document File",
    "a picture": r"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF(?s:....)WEBP|II\*\0|MM\0\*|BM(?s:....)\0\0\0\0",
    "sound or video": r"RIFF(?s:....)(WAVE|AVI )|ID3[\2-\4]|OggS\0|fLaC\0|\0\0\0(?s:.)ftyp",
    "a 7-Zip, RAR or ALZip archive": r"7z\xbc\xaf|Rar!\x1a|ALZ\x01|EGGA\0",
    "an SQLite database, as a Trados .sdltm memory is": r"SQLite format 3\0",
    "a compiled gettext catalogue": r"\xde\x12\x04\x95|\x95\x04\x12\xde",
    "a Python pickle": r"\x80[\4\5]\x95",
    "a NumPy array": r"\x93NUMPY",
}
# Where two are equally sure, the earlier is the more exact.
FORMATS = (
    *(PARQUET, ARROW, PDF, RTF, HTML, TMX, XLIFF, TBX, NEWS, PO, TREC_DOCUMENTS, TREC_TOPICS),
    *(SEJONG, KLUE_DEPENDENCIES, XML, CONLLU, BRACKETS),
    *(FileFormat(name, "nothing", _opening(pattern)) for name, pattern in _UNREAD.items()),
)
_PACKAGES = {"xl/workbook.xml": WORKBOOK, "word/document.xml": DOCX, "Contents/section0.xml": HWPX}
_UNREAD_PACKAGES = {
    "ppt/presentation.xml": "a PowerPoint file",
    "xl/workbook.bin": "a binary Excel workbook",
    "content.xml": "an OpenDocument file",
    "META-INF/container.xml": "an EPUB book",
}
_ADVICE: dict[Holds, str] = {
    "prose": "It holds running text, and columns or labels are needed here.",
    "pairs": "It holds pairs of texts, which this task does not read.",
    "documents": "It holds documents or queries, as search reads them.",
    "annotation": "It holds analysed sentences, which this task does not read.",
    "xml": "Its kind is not read here. Save it as text, CSV or JSON Lines.",
    "nothing": "Save it as text, CSV, JSON Lines, .xlsx, .docx or .hwpx.",
}


def recognise(head: bytes, takes: Collection[Holds] = ()) -> FileFormat | None:
    marked = marked_encoding(head)
    views = [head[:_HEAD_BYTES].removeprefix(b"\xef\xbb\xbf").decode("latin-1")]
    views += [head[:_HEAD_BYTES].decode(marked, "replace")] if marked and marked != "utf-8" else []
    sureness, best = max(
        ((kind.sureness(view), kind) for view in views for kind in FORMATS), key=lambda verdict: verdict[0]
    )
    return best if sureness >= (Sureness.POSSIBLE if best.holds in takes else Sureness.SURE) else None


def recognise_package(members: Collection[str]) -> FileFormat:
    """Of the office documents that are zip archives."""
    for member, kind in _PACKAGES.items():
        if member in members:
            return kind
    if any(member.startswith("xl/worksheets/") and member.endswith(".xml") for member in members):
        return WORKBOOK
    name = next((name for member, name in _UNREAD_PACKAGES.items() if member in members), "an office document")
    return FileFormat(name, "nothing", _never)


class OtherFormatError(HanlexError):
    def __init__(self, name: str, kind: FileFormat) -> None:
        super().__init__(f"{name}: this is {kind.name}. {_ADVICE[kind.holds]}")
        self.kind = kind
