"""CRFsuite as its users run it: features as Python strings, L-BFGS, c1 = c2 = 0.1, 100 iterations."""

import unicodedata
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import pycrfsuite

from hanlex.text.sentences import WORD, Sentence, Spans, tagged_ranges

Features = list[list[str]]


def character_features(sentence: Sentence) -> Features:
    """Characters at -2 to 2, four bigrams, and a trigram of character classes."""
    c = ["<", "<", *"".join(sentence.words), ">", ">"]
    k = list(map(_class_of, c))
    return [
        [
            f"a{c[i - 2]}",
            f"b{c[i - 1]}",
            f"c{c[i]}",
            f"d{c[i + 1]}",
            f"e{c[i + 2]}",
            f"f{c[i - 2]}{c[i - 1]}",
            f"g{c[i - 1]}{c[i]}",
            f"h{c[i]}{c[i + 1]}",
            f"i{c[i + 1]}{c[i + 2]}",
            f"j{k[i - 1]}|{k[i]}|{k[i + 1]}",
        ]
        for i in range(2, len(c) - 2)
    ]


def word_features(sentence: Sentence) -> Features:
    """Words at -2 to 2, two bigrams, affixes of one and two characters, and the length."""
    w = ["<s>", "<s>", *sentence.words, "</s>", "</s>"]
    return [
        [
            f"a{w[i - 2]}",
            f"b{w[i - 1]}",
            f"c{w[i]}",
            f"d{w[i + 1]}",
            f"e{w[i + 2]}",
            f"f{w[i - 1]}|{w[i]}",
            f"g{w[i]}|{w[i + 1]}",
            f"h{w[i][:1]}",
            f"i{w[i][:2]}",
            f"j{w[i][-1:]}",
            f"k{w[i][-2:]}",
            f"l{len(w[i])}",
        ]
        for i in range(2, len(w) - 2)
    ]


def word_and_pos_features(sentence: Sentence) -> Features:
    """Also all unigrams, bigrams and trigrams of parts of speech within -2 to 2."""
    p = ["<s>", "<s>", *(sentence.pos or ()), "</s>", "</s>"]
    rows = word_features(sentence)
    for i, row in enumerate(rows):
        a, b, c, d, e = p[i : i + 5]
        row += [f"m{a}", f"n{b}", f"o{c}", f"p{d}", f"q{e}", f"r{a}|{b}", f"s{b}|{c}", f"t{c}|{d}", f"u{d}|{e}"]
        row += [f"v{a}|{b}|{c}", f"w{b}|{c}|{d}", f"x{c}|{d}|{e}"]
    return rows


TEMPLATES: dict[str, Callable[[Sentence], Features]] = {
    "C": character_features,
    "W": word_features,
    "WP": word_and_pos_features,
}


def train(task: str, template: str, sentences: Sequence[Sentence], model: Path) -> None:
    trainer = pycrfsuite.Trainer("lbfgs", {"c1": 0.1, "c2": 0.1, "max_iterations": 100}, verbose=False)
    for sentence in sentences:
        trainer.append(TEMPLATES[template](sentence), _tags(task, sentence))
    trainer.train(str(model))


def open_tagger(template: str, model: Path) -> Callable[[Sequence[Sentence]], list[list[str]]]:
    tagger = pycrfsuite.Tagger()
    tagger.open(str(model))
    return lambda sentences: [tagger.tag(TEMPLATES[template](sentence)) for sentence in sentences]


def as_result(task: str, sentence: Sentence, tags: Sequence[str]) -> dict[str, object]:
    spans = zip(*_spans(task, sentence, tags), strict=True)
    return {"spans": [{"start": start, "end": end, "label": label, "score": 1} for start, end, label in spans]}


def _spans(task: str, sentence: Sentence, tags: Sequence[str]) -> Spans:
    if task == "tag":
        return Spans(sentence.starts, sentence.ends, tags)
    found = list(tagged_ranges(tags))
    if task == "segment":
        return Spans([one[0] for one in found], [one[1] for one in found], [WORD] * len(found))
    starts, ends = [sentence.starts[one[0]] for one in found], [sentence.ends[one[1] - 1] for one in found]
    return Spans(starts, ends, [one[2] for one in found])


def _tags(task: str, sentence: Sentence) -> Sequence[str]:
    assert sentence.spans
    if task == "tag":
        return sentence.spans.labels
    if task == "segment":
        return "".join("S" if len(word) == 1 else "B" + "M" * (len(word) - 2) + "E" for word in sentence.words)
    tags = ["O"] * len(sentence.words)
    for start, end, label in zip(*sentence.spans, strict=True):
        first, last = sentence.starts.index(start), sentence.ends.index(end)
        tags[first : last + 1] = [f"B-{label}"] + [f"I-{label}"] * (last - first)
    return tags


@cache
def _class_of(character: str) -> str:
    category = unicodedata.category(character)
    return unicodedata.name(character, "?").split()[0] if category == "Lo" else category[0]
