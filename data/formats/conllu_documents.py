"""Writing analysed documents as CoNLL-U."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence

from hanlex.core.results import AnalyzedSentence, Document, Word
from hanlex.data.formats.conllu_writer import one_value
from hanlex.text.sentences import OUTSIDE

_NO_SPACE = "SpaceAfter=No"
_OURS = ("NER=", "Morphemes=")  # in MISC


def document_lines(document: Document, number: int, given: Sequence[str] = ()) -> Iterator[str]:
    """In composed Unicode, as the format demands. `number` is the document's, and opens its sentences' ids.

    A sentence that was `given` as CoNLL-U keeps its comments, its tokens and its MISC.
    """
    text, sentences = document["input"], document["sentences"]
    for position, (sentence, tags) in enumerate(zip(sentences, entity_tags(document), strict=True)):
        before = text[sentences[position - 1]["end"] : sentence["start"]] if position else "\n"
        following = sentences[position + 1]["start"] if position + 1 < len(sentences) else None
        if given:
            comments = [line for line in given if line.startswith("#")]
            rows = [line.split("\t")[:10] for line in given if re.match(r"\d+(-\d+)?\t", line)]
        else:
            comments = ["# newpar"] if before.strip(" ") else []
            rows = list(_token_rows(sentence, text, is_joined=following == sentence["end"]))
        word_rows = (cells for cells in rows if cells[0].isdecimal())
        for cells, word, tag in zip(word_rows, sentence["words"], tags or [""] * len(sentence["words"]), strict=True):
            cells[2:] = _analysis_cells(word, tag, cells[9])
        for name, value in (("sent_id", f"{number}-{position + 1}"), ("text", _text_of(rows))):
            if not any(re.match(rf"# ?{name} ?=", line) for line in comments):
                comments.append(f"# {name} = {value}")
        for line in (*comments, *map("\t".join, rows), ""):
            yield line if line.isascii() else unicodedata.normalize("NFC", line)


def entity_tags(document: Document) -> Iterator[list[str]]:
    """For each sentence, its words' BIO tags; or none, if no entities were looked for."""
    entities = document.get("entities", [])
    ends = [entity["end"] for entity in entities]
    for sentence in document["sentences"]:
        tags, last = [], None
        for word in sentence["words"] if "entities" in document else ():
            place = bisect_right(ends, word["start"])
            entity = entities[place] if place < len(ends) and entities[place]["start"] < word["end"] else None
            tags.append(f"{'I' if entity is last else 'B'}-{one_value(entity['label'])}" if entity else OUTSIDE)
            last = entity
        yield tags


def feats_cell(feats: Mapping[str, str]) -> str:
    return "|".join(f"{name}={value}" if value else name for name, value in feats.items()) or "_"


def _token_rows(sentence: AnalyzedSentence, text: str, is_joined: bool) -> Iterator[list[str]]:
    """With only the ids, the forms and the spacing. `is_joined` says that no space follows the sentence."""
    words, token_end = sentence["words"], 0
    lasts = {token[0]: token[1] for token in sentence.get("multiword_tokens", ())}
    for word in words:
        misc = "_"
        if word["id"] > token_end:
            token_end = lasts.get(word["id"], word["id"])
            end = words[token_end - 1]["end"]
            is_spaced = end < words[token_end]["start"] if token_end < len(words) else not is_joined
            misc = "_" if is_spaced else _NO_SPACE
            if token_end > word["id"]:
                yield [f"{word['id']}-{token_end}", _one_line(text[word["start"] : end]), *"_______", misc]
                misc = "_"
        yield [str(word["id"]), _one_line(word["text"]), *"_______", misc]


def _analysis_cells(word: Word, entity: str, misc: str) -> list[str]:
    notes = [f"NER={entity}"] if entity else []
    if morphemes := word.get("morphemes"):
        notes.append("Morphemes=" + one_value("+".join(f"{part['form']}/{part['tag']}" for part in morphemes)))
    replaced = tuple(key for key in _OURS if any(note.startswith(key) for note in notes))
    notes += [note for note in misc.split("|") if note != "_" and not note.startswith(replaced)]
    tags = ("_".join((tag or "_").split()) for tag in (word["upos"], word["xpos"]))
    arc = ["_" if word["head"] is None else str(word["head"]), word["deprel"] or "_"]
    return [_one_line(word["lemma"] or ""), *tags, feats_cell(word["feats"]), *arc, "_", "|".join(notes) or "_"]


def _text_of(rows: Sequence[Sequence[str]]) -> str:
    parts, covered = [], 0
    for cells in rows:
        first, _, last = cells[0].partition("-")
        if int(first) > covered:
            parts.append(cells[1] + " " * (_NO_SPACE not in cells[9]))
            covered = int(last or first)
    return "".join(parts).rstrip()


def _one_line(text: str) -> str:
    return " ".join(text.split()) or "_"
