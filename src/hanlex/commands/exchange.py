"""Tables in the formats that terminology tools exchange: TBX for glossaries, and SKOS for taxonomies."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote
from xml.sax.saxutils import escape

from hanlex.core.errors import HanlexError
from hanlex.models.analysis.languages import language_of

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TERM_COLUMNS = ("term", "source", "target")
_TBX_OPENING = """<?xml version="1.0" encoding="UTF-8"?>
<tbx xmlns="urn:iso:std:iso:30042:ed-2" type="TBX-Core" style="dca" xml:lang="en">
<tbxHeader><fileDesc><sourceDesc><p>Found by hanlex</p></sourceDesc></fileDesc></tbxHeader>
<text><body>"""


def tbx_lines(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """ISO 30042:2019. A row is a concept, and its other columns are a note."""
    columns = [name for name in _TERM_COLUMNS if rows and name in rows[0]]
    if rows and not columns:
        raise HanlexError("--format tbx is for a table of terms, or of sources and targets.")
    languages = {name: _language(rows, name) for name in columns}
    yield _TBX_OPENING
    for number, row in enumerate(rows, 1):
        note = "; ".join(f"{name}: {value}" for name, value in row.items() if name not in columns and value != "")
        sides = (
            f'<langSec xml:lang="{languages[name]}"><termSec><term>{_text(row[name])}</term></termSec></langSec>'
            for name in columns
        )
        yield f'<conceptEntry id="c{number}"><note>{_text(note)}</note>{"".join(sides)}</conceptEntry>'
    yield "</body></text>\n</tbx>"


def skos_lines(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """In Turtle. A link that `is_a` marks as false is `related`. Its score and evidence are on an `rdf:Statement`."""
    if rows and not rows[0].keys() >= {"child", "parent"}:
        raise HanlexError("--format skos is for a table of children and parents.")
    statements, language = defaultdict[str, list[str]](list), _language(rows, "child")
    for row in rows:
        links = statements[row["child"]]
        if row["parent"]:
            links.append(f"{_relation(row)} {_concept(row['parent'])}")
            statements.setdefault(row["parent"], [])
    yield "@prefix skos: <http://www.w3.org/2004/02/skos/core#> ."
    yield "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> ."
    for term, links in statements.items():
        label = _literal(term)
        yield " ; ".join([f"{_concept(term)} a skos:Concept", f"skos:prefLabel {label}@{language}", *links]) + " ."
    yield from (_scored_link(row) for row in rows if row["parent"] and "score" in row)


def _scored_link(row: Mapping[str, Any]) -> str:
    parts = [
        "[] a rdf:Statement",
        f"rdf:subject {_concept(row['child'])}",
        f"rdf:predicate {_relation(row)}",
        f"rdf:object {_concept(row['parent'])}",
        f"rdf:value {row['score']:.4f}",
        *([f"skos:note {_literal(row['evidence'])}"] if row.get("evidence") else []),
    ]
    return " ; ".join(parts) + " ."


def _relation(row: Mapping[str, Any]) -> str:
    return "skos:broader" if row.get("is_a", True) else "skos:related"


def _literal(text: str) -> str:
    return json.dumps(_NOT_XML.sub(" ", text), ensure_ascii=False)


def _concept(term: str) -> str:
    return f"<#{quote(term, safe='', errors='replace')}>"


def _language(rows: Sequence[Mapping[str, Any]], column: str) -> str:
    return language_of(" ".join(row[column] for row in rows[:200])) or "und"


def _text(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))
