"""TREC's documents and topics, which are SGML: tags need not be closed, and & need not be escaped."""

import html
import json
import re
from collections.abc import Iterator

from hanlex.core.errors import HanlexError
from hanlex.data.formats import recognition
from hanlex.data.formats.lines import whole_records

_TAG = re.compile(r"<!--.*?-->|<(script|style)\b.*?</\1>|</?[A-Za-z][^<>]*>", re.DOTALL | re.IGNORECASE)
_HOUSEKEEPING = re.compile(
    r"<(DOCNO|DOCID|DOCOLDNO|DOCHDR|DOCTYPE|FILEID|PROFILE|PARENT|LANG)>.*?</\1>", re.DOTALL | re.IGNORECASE
)
_TITLE = re.compile(r"<(HEADLINE|TITLE|HEAD|HL|TI)\b[^>]*>(.*?)</\1>", re.DOTALL | re.IGNORECASE)
_CAPTION = re.compile(r"^(Number|Topic|Description):\s*", re.IGNORECASE)


def trec_lines(kind: recognition.FileFormat, batches: Iterator[list[str]], name: str) -> Iterator[list[str]]:
    """As JSON Lines. A topic's text is its title, or else its description."""
    is_topics = kind is recognition.TREC_TOPICS
    element, read = ("top(?:ic)?", _topic) if is_topics else ("doc", _document)
    opening, closing = re.compile(rf"(?i)<{element}(?:\s[^>]*)?>"), re.compile(rf"(?i)</{element}>\s*$")

    def last_end(lines: list[str]) -> int:
        return next((index for index in range(len(lines), 0, -1) if closing.search(lines[index - 1][-40:])), 0)

    for line, lines in whole_records(batches, last_end):
        text, records = "\n".join(lines), []
        starts = [match.start() for match in opening.finditer(text)]
        for previous, start, end in zip([0, *starts], starts, [*starts[1:], len(text)], strict=False):
            line += text.count("\n", previous, start)
            if not (record := read(text[start:end]))["id"]:
                raise HanlexError(f"{name}, line {line}: this entry has no {'<num>' if is_topics else '<DOCNO>'}.")
            records.append(json.dumps(record, ensure_ascii=False))
        if records:
            yield records


def _plain(markup: str) -> str:
    return " ".join(html.unescape(_TAG.sub(" ", markup).replace("&hyph;", "-").replace("&blank;", " ")).split())


def _field(entry: str, tag: str) -> str:
    match = re.search(rf"(?i)<{tag}(?:\s[^>]*)?>([^<]*)", entry)
    return _CAPTION.sub("", _plain(match[1])) if match else ""


def _attribute(entry: str, name: str) -> str:
    match = re.match(rf"""(?i)<[^>]*\s{name}=["']?([^"'\s>]+)""", entry)
    return match[1] if match else ""


def _document(entry: str) -> dict[str, str]:
    body = _HOUSEKEEPING.sub(" ", entry)
    title = _TITLE.search(body)
    return {
        "id": _field(entry, "DOCNO") or _attribute(entry, "id"),
        "title": _plain(title[2]) if title else "",
        "text": _plain(_TITLE.sub(" ", body, count=1)),
    }


def _topic(entry: str) -> dict[str, str]:
    number = _field(entry, "num") or _attribute(entry, "number")
    texts = (_field(entry, tag) for tag in (r"(?:\w\w-)?title", "query", r"(?:\w\w-)?desc(?:ription)?"))
    # Topic 051 is 51 in the judgements.
    return {"id": str(int(number)) if number.isdecimal() else number, "text": next(filter(None, texts), "")}
