"""From the network's choices to the sentences of a result."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from hanlex.core.results import AnalyzedSentence, Word, morphemes_of
from hanlex.data.formats.conllu_writer import UNIVERSAL_TAGS
from hanlex.data.records.dependency_trees import NONE
from hanlex.models.tasks.analyze.passages import Passage
from hanlex.models.tasks.analyze.word_labels import WordLabels
from hanlex.text.morphemes import parts_of, spelt_out
from hanlex.text.unbroken import is_emoji

_UNSPECIFIED = "dep"


def analyzed_sentence(
    pieces: Sequence[tuple[Passage, list[Any]]], shift: int, labels: WordLabels, has_morphemes: bool
) -> AnalyzedSentence:
    """A long sentence was parsed in pieces, and the roots of the later ones are attached to that of the first."""
    words: list[Word] = []
    root = 0
    for passage, columns in pieces:
        before = len(words)
        words += _words(passage, columns, before, shift, labels, has_morphemes)
        own = words[before + columns[2].index(0)]
        if root:
            own.update({"head": root, "deprel": _UNSPECIFIED, "score": 0.0})
        root = root or own["id"]
    start, end = words[0]["start"], words[-1]["end"]
    return {"start": start, "end": end, "text": pieces[0][0].text[start - shift : end - shift], "words": words}


def _words(
    passage: Passage, columns: list[Any], before: int, shift: int, labels: WordLabels, has_morphemes: bool
) -> list[Word]:
    universal, _, features, _, relations = (classes.entries for classes in labels.classes)
    morphemes = passage.morphemes or [()] * len(passage.words)
    rows = zip(passage.words, passage.starts, passage.ends, morphemes, *columns, strict=True)
    words = []
    for number, (form, start, end, parts, tags, edits, head, relation, score) in enumerate(rows, before + 1):
        upos, xpos = universal[tags[0]], labels.xpos(tags[1], parts)
        lemma = labels.lemma(form, (upos, xpos), len(parts_of(xpos)) if has_morphemes else 0, edits, parts)
        upos = "SYM" if upos in UNIVERSAL_TAGS and is_emoji(form) else upos
        if entry := passage.entries.get(start):
            if entry[2] in UNIVERSAL_TAGS:
                upos = entry[2]
            if entry[1] == end and not parts:
                lemma = lemma if lemma == NONE else form
                xpos = entry[2] if entry[2] and entry[2] not in UNIVERSAL_TAGS else xpos
        word: Word = {
            "id": number,
            "start": shift + start,
            "end": shift + end,
            "text": form,
            "lemma": None if lemma == NONE and form != NONE else lemma,
            "upos": None if upos == NONE else upos,
            "xpos": None if xpos == NONE else xpos,
            "feats": dict(_feats(features[tags[2]])),
            "head": head and before + head,
            "deprel": relations[relation],
            "score": round(min(score, 1.0), 6),
        }
        if has_morphemes:
            word["morphemes"] = morphemes_of(parts or spelt_out(form, start, lemma, xpos), shift)
        words.append(word)
    return words


@lru_cache(maxsize=4096)
def _feats(cell: str) -> list[tuple[str, str]]:
    return [feat.partition("=")[::2] for feat in cell.split("|") if feat != NONE]
