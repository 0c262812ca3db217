"""The spaCy factory `hanlex`. spaCy finds it through an entry point."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, Self

import numpy as np
from spacy.attrs import DEP, HEAD
from spacy.language import Language
from spacy.tokens import Doc, MorphAnalysis, Span, Token

from hanlex.api import load
from hanlex.core import limits
from hanlex.core.errors import HanlexError
from hanlex.data.formats.conllu_writer import UNIVERSAL_TAGS
from hanlex.model import Model

_BUNDLE = "bundle"


@Language.factory("hanlex", default_config={"model": None, "device": "cpu"})
def make_component(nlp: Language, name: str, model: str | Path | None, device: str) -> "Component":
    if model is None:
        raise HanlexError('Name the model, as in nlp.add_pipe("hanlex", config={"model": "runs/ner"}).')
    return Component(model, device)


class Component:
    """Sets what the model's task finds. Tokens are split and joined where the model's units need it."""

    def __init__(self, model: str | Path, device: str = "cpu") -> None:
        self._source, self._device = model, device
        self._model: Model | None = None

    def _opened(self) -> Model:
        """On first use, since a saved pipeline brings its own copy. No property: spaCy reads those as it loads."""
        if self._model is None:
            model = load(self._source, self._device)
            if model.task not in _SETTERS:
                raise HanlexError(f"A model for {model.task} has nothing to set. spaCy takes {', '.join(_SETTERS)}.")
            self._model = model
        return self._model

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, stream: Iterable[Doc], batch_size: int = 256) -> Iterator[Doc]:
        docs = iter(stream)
        while batch := list(islice(docs, batch_size)):
            model = self._opened()
            results = model.predict([doc.text for doc in batch], limits.TOP_K)
            for doc, result in zip(batch, results, strict=True):
                _SETTERS[model.task](doc, result)
                yield doc

    def to_disk(self, path: str | Path, exclude: Sequence[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        self._opened().export(Path(path, _BUNDLE), overwrite=True)

    def from_disk(self, path: str | Path, exclude: Sequence[str] = ()) -> Self:
        self._source, self._model = Path(path, _BUNDLE), None
        return self

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_model": None}


def _cut_at(doc: Doc, units: Sequence[Any]) -> list[Span]:
    """Splits the tokens in which a unit starts or ends, as 서울에 for 서울. Gives each unit's tokens."""
    bounds = {unit[side] for unit in units for side in ("start", "end")}
    with doc.retokenize() as retokenizer:
        for token in doc:
            if inner := [place for place in range(1, len(token)) if token.idx + place in bounds]:
                parts = [token.text[start:end] for start, end in pairwise([0, *inner, len(token)])]
                first_head: Any = (token, 0) if token.head == token else token.head
                retokenizer.split(token, parts, [first_head, *[(token, 0)] * len(inner)])
    spans: list[Any] = [doc.char_span(unit["start"], unit["end"], alignment_mode="expand") for unit in units]
    return spans


def _as_tokens(doc: Doc, units: Sequence[Any]) -> list[Token]:
    spans = _cut_at(doc, units)
    starts = [span.start_char for span in spans]
    with doc.retokenize() as retokenizer:
        for span in spans:
            if len(span) > 1:
                retokenizer.merge(span)
    by_start = {token.idx: token for token in doc}
    return [by_start[start] for start in starts]


def _labelled(doc: Doc, units: Sequence[Any]) -> list[Span]:
    spans = _cut_at(doc, units)
    return [Span(doc, span.start, span.end, unit["label"]) for span, unit in zip(spans, units, strict=True)]


def _set_entities(doc: Doc, units: Sequence[Any]) -> None:
    """Those of earlier components stay, as with spaCy's own recogniser."""
    taken = [(entity.start_char, entity.end_char) for entity in doc.ents]
    free = [unit for unit in units if not any(start < unit["end"] and unit["start"] < end for start, end in taken)]
    found = _labelled(doc, free)
    doc.ents = [*doc.ents, *found]


def _set_tags(doc: Doc, result: Any) -> None:
    for token, span in zip(_as_tokens(doc, result["spans"]), result["spans"], strict=True):
        token.tag_ = span["label"]
        if span["label"] in UNIVERSAL_TAGS:
            token.pos_ = span["label"]


def _set_chunks(doc: Doc, result: Any) -> None:
    doc.spans["chunks"] = _labelled(doc, result["spans"])


def _set_trees(doc: Doc, result: Any) -> None:
    words = [word for sentence in result["sentences"] for word in sentence["words"]]
    tokens = _as_tokens(doc, words)
    if not tokens:
        return
    # White space is a token for spaCy, and hangs on the one before it.
    heads = np.where(np.arange(len(doc)) < tokens[0].i, 1, -1)
    relations = ["dep"] * len(doc)
    remaining = iter(tokens)
    for sentence in result["sentences"]:
        own = list(islice(remaining, len(sentence["words"])))
        for token, word in zip(own, sentence["words"], strict=True):
            token.lemma_, token.tag_ = word["lemma"] or "", word["xpos"] or word["upos"] or ""
            token.pos_ = word["upos"] if word["upos"] in UNIVERSAL_TAGS else ""
            token.morph = MorphAnalysis(doc.vocab, word["feats"])
            heads[token.i] = own[word["head"] - 1].i - token.i if word["head"] else 0
            relations[token.i] = word["deprel"] if word["head"] else "ROOT"
    labels = np.array(list(map(doc.vocab.strings.add, relations)), np.uint64)
    arcs: Any = np.stack([heads.astype(np.uint64), labels], 1)
    doc.from_array([HEAD, DEP], arcs)
    if "entities" in result:
        _set_entities(doc, result["entities"])


def _set_categories(doc: Doc, result: Any) -> None:
    doc.cats |= {candidate["text"]: candidate["score"] for candidate in result["candidates"]}


_SETTERS: dict[str, Callable[[Doc, Any], object]] = {
    "segment": lambda doc, result: _as_tokens(doc, result["spans"]),
    "tag": _set_tags,
    "ner": lambda doc, result: _set_entities(doc, result["spans"]),
    "chunk": _set_chunks,
    "analyze": _set_trees,
    "classify": _set_categories,
}
