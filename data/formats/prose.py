"""The paragraphs of HTML, RTF, PDF, Word and HWPX documents."""

import io
import logging
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.data.formats import recognition
from hanlex.data.formats.html_pages import parse_page
from hanlex.data.formats.xml import parse_xml

_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_CHINESE = "\u3000-\u30ff\u3400-\u9fff\uff00-\uffef"
_FULL_LINE = 0.8  # of the page's usual width: a shorter line ends its paragraph


def read_paragraphs(kind: recognition.FileFormat, content: bytes, name: str, encoding: str | None) -> list[str]:
    try:
        if kind is recognition.HTML:
            texts = [parse_page(name, content, encoding).text]
        else:
            texts = list(_READERS[kind.name](content, name))
    except HanlexError:
        raise
    except Exception as error:  # the libraries pass on whatever their parsers raise
        raise HanlexError(f"{name}: this is {kind.name}, but cannot be read ({error}). Save it again.") from None
    paragraphs = [line for text in texts for part in text.splitlines() if (line := part.replace("\0", "").strip())]
    if not paragraphs and kind is recognition.PDF:
        raise HanlexError(f"{name}: this PDF holds no text. If it is scanned, run OCR on it first.")
    return paragraphs


def _rtf(content: bytes, name: str) -> Iterator[str]:
    library = import_extra("striprtf.striprtf", "documents", f"{name}: reading RTF needs striprtf")
    page = re.search(rb"\\ansicpg(\d+)", content[:1000])
    codec = f"cp{page[1].decode()}" if page else "cp1252"
    text = library.rtf_to_text(content.decode(codec), encoding=codec)
    yield text.encode("utf-16", "surrogatepass").decode("utf-16")  # RTF escapes each half of a pair apart


def _pdf(content: bytes, name: str) -> Iterator[str]:
    library = import_extra("pypdf", "documents", f"{name}: reading a PDF needs pypdf")
    logging.getLogger("pypdf").setLevel(logging.ERROR)  # it warns of every flaw that it gets past
    reader = library.PdfReader(io.BytesIO(content))
    if reader.is_encrypted and not reader.decrypt(""):
        raise HanlexError(f"{name}: this PDF has a password. Save a copy without one.")
    for page in reader.pages:
        yield rejoined(page.extract_text().splitlines())


def rejoined(lines: list[str]) -> str:
    """A PDF has printed lines, not paragraphs. One that fills the width goes on in the next."""
    widths = [sum(1 + (character > "\u10ff") for character in line.strip()) for line in lines]
    full = max(40, _FULL_LINE * sorted(widths)[len(widths) * 3 // 4]) if widths else 0
    text = "".join(line.strip() + ("\0" if width >= full else "\n") for line, width in zip(lines, widths, strict=True))
    text = re.sub(rf"(?<=[{_CHINESE}])\0(?=[{_CHINESE}])|(?<=[a-z])[-\xad]\0(?=[a-z])", "", text)
    return text.replace("\0", " ")


def _docx(content: bytes, name: str) -> Iterator[str]:
    library = import_extra("docx", "documents", f"{name}: reading a Word document needs python-docx", "python-docx")
    # By its runs, since a paragraph's own text leaves out tracked insertions. Tables and text boxes come in place.
    for paragraph in library.Document(io.BytesIO(content)).element.body.iter(f"{_WORD}p"):
        if not any(parent.tag.endswith("}Fallback") for parent in paragraph.iterancestors()):
            yield "".join(run.text for run in paragraph.iter(f"{_WORD}r") if _is_shown(run, paragraph))


def _is_shown(run: Any, paragraph: Any) -> bool:
    nearest = next(run.iterancestors(f"{_WORD}p", f"{_WORD}del", f"{_WORD}moveFrom"))
    return nearest is paragraph


def _hwpx(content: bytes, name: str) -> Iterator[str]:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        matches = (re.fullmatch(r"Contents/section(\d+)\.xml", member) for member in package.namelist())
        for match in sorted(filter(None, matches), key=lambda match: int(match[1])):
            for paragraph in parse_xml([package.read(match[0]).decode("utf-8-sig")], name).iter("p"):
                yield "".join(map(_hwpx_text, paragraph.iterfind("run/t")))


def _hwpx_text(text: Element) -> str:
    spaces = {"lineBreak": "\n", "tab": "\t", "nbSpace": " ", "fwSpace": " ", "hyphen": "-"}
    return (text.text or "") + "".join(spaces.get(mark.tag, "") + (mark.tail or "") for mark in text)


_READERS: dict[str, Callable[[bytes, str], Iterator[str]]] = {
    recognition.RTF.name: _rtf,
    recognition.PDF.name: _pdf,
    recognition.DOCX.name: _docx,
    recognition.HWPX.name: _hwpx,
}
