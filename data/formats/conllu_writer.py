"""Writing spans as CoNLL-U."""

from collections.abc import Iterator, Sequence
from unicodedata import normalize

from hanlex.core.results import Span
from hanlex.data.formats.token_blocks import CONLLU_COLUMNS
from hanlex.text.sentences import OUTSIDE, Sentence
from hanlex.text.unicode import usual_spelling

_UNIVERSAL = "ADJ ADP ADV AUX CCONJ CONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
UNIVERSAL_TAGS = frozenset(_UNIVERSAL.split())
_UPOS, _XPOS, _MISC = (CONLLU_COLUMNS.index(name) for name in ("upos", "xpos", "misc"))
_KEYS = {"ner": "NER", "entity-type": "NER", "chunk": "Chunk"}


def conllu_lines(sentence: Sentence, spans: Sequence[Span], task: str, labels: Sequence[str]) -> Iterator[str]:
    """With the empty line that ends the sentence. One that was read from CoNLL-U keeps all else that it had."""
    if not sentence.words:
        return
    lines = [line.split("\t") for line in sentence.conllu] or list(_new_lines(sentence))
    rows = [cells for cells in lines if cells[0].isdecimal()]
    tag_column = _UPOS if UNIVERSAL_TAGS.issuperset(labels) else _XPOS
    for cells, (position, span) in zip(rows, _covering(sentence, spans), strict=True):
        misc = dict(pair.partition("=")[::2] for pair in cells[_MISC].split("|") if pair != "_")
        misc.pop("Confidence", None)
        if task in _KEYS:
            misc[_KEYS[task]] = f"{position}-{one_value(span['label'])}" if span else OUTSIDE
        elif task == "tag" and span:
            cells[tag_column] = one_value(span["label"])
        if span:
            misc["Confidence"] = f"{span['score']:.4g}"
        cells[_MISC] = "|".join(f"{key}={value}" if value else key for key, value in misc.items()) or "_"
    yield from map("\t".join, lines)
    yield ""


def _new_lines(sentence: Sentence) -> Iterator[list[str]]:
    yield [f"# text = {' '.join(normalize('NFC', sentence.text).split())}"]  # as Universal Dependencies demands
    pos = sentence.pos or [""] * len(sentence.words)
    tag_column = _UPOS if UNIVERSAL_TAGS.issuperset(pos) else _XPOS
    followers = [*sentence.starts[1:], len(sentence.text) + 1]
    rows = zip(sentence.words, pos, sentence.starts, sentence.ends, followers, strict=True)
    for number, (word, tag, start, end, next_start) in enumerate(rows, 1):
        written = sentence.text[start:end]
        form = written if usual_spelling(written) == word else word  # a contracted morpheme is not written as it is
        cells = [
            str(number),
            " ".join(normalize("NFC", form).split()),
            *"_______",
            "_" if next_start > end else "SpaceAfter=No",
        ]
        cells[tag_column] = one_value(tag) or "_"
        yield cells


def _covering(sentence: Sentence, spans: Sequence[Span]) -> Iterator[tuple[str, Span | None]]:
    """B or I, and the span, for each token. Contracted morphemes share their place, and so may their spans."""
    if len(spans) == len(sentence.words):
        yield from (("B", span) for span in spans)
        return
    index, current = 0, None
    for start, end in zip(sentence.starts, sentence.ends, strict=True):
        if index < len(spans) and spans[index]["start"] < end and not (current and start < spans[index]["start"]):
            current, index = spans[index], index + 1
            yield "B", current
        else:
            current = current if current and start < current["end"] else None
            yield "I", current


def one_value(label: str) -> str:
    return "_".join(label.replace("|", " ").split())
