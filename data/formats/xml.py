"""XML, with the encodings and the limits of any other file."""

import re
from collections.abc import Sequence
from html.entities import html5
from xml.etree import ElementTree

from hanlex.core.errors import HanlexError

_OPENING = re.compile(r"\s*<(\?xml|!DOCTYPE|!--|corpus|tmx|lexelt)", re.IGNORECASE)
_CONTROL_REFERENCE = re.compile(
    r"&#x0*([1-8BCEF]|1[0-9A-F]);", re.IGNORECASE
)  # Trados writes them, though XML has none
_AMPERSAND = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(#\d+;|#x[0-9a-fA-F]+;|\w{1,32};)?", re.DOTALL)


def looks_like_xml(lines: Sequence[object]) -> bool:
    first = next((line for line in lines if not isinstance(line, str) or line.strip()), "")
    return isinstance(first, str) and bool(_OPENING.match(first))


def parse_xml(lines: Sequence[str], name: str) -> ElementTree.Element:
    """HTML's entities and a bare & are read as the text that they stand for, since corpora are full of them.

    Tags come without their namespaces.
    """
    text = "\n".join(lines)
    if "<!ENTITY" in text:  # one may stand for a text of any size
        raise HanlexError(f"{name}: declares XML entities. Write them out, as `xmllint --noent --dropdtd` does.")
    text = _CONTROL_REFERENCE.sub(" ", text)
    text = re.sub(r"\A\s*<\?xml[^>]*>", lambda match: "\n" * match[0].count("\n"), text)
    try:
        root = ElementTree.fromstring(_AMPERSAND.sub(_escaped, text))
    except ElementTree.ParseError as error:
        cause = str(error).partition(":")[0]
        raise HanlexError(f"{name}, line {error.position[0]}: not valid XML ({cause}). Repair it there.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _escaped(match: re.Match[str]) -> str:
    if match[0].startswith(("<", "&#")):
        return match[0]
    return (
        "".join(f"&#{ord(character)};" for character in html5[match[1]])
        if match[1] in html5
        else f"&amp;{match[1] or ''}"
    )
