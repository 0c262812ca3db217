"""The ready model `zh`: Chinese GSD with ordinary punctuation, whole personal names, and UD 2's labels."""

import gzip
from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise
from pathlib import Path

from hanlex.data.public.recipes.recipe import Package, Recipe, Training
from hanlex.data.public.recipes.treebank_rows import (
    DEPREL,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    MISC,
    UPOS,
    XPOS,
    Rows,
    read_rows,
    write_splits,
)
from hanlex.data.resources.word_lists import JIEBA
from hanlex.text.sentences import tagged_ranges

_TREEBANK, _ENTITIES = "zh-gsd", "zh-ner-gsdsimp"  # the same sentences, in the two scripts
_FULL_WIDTH = dict(zip(",.?!:;()", "，。？！：；（）", strict=True))
_LONGEST_NAME = 4  # characters, of a Chinese name
_RELATIONS = {
    "dobj": "obj",
    "nsubjpass": "nsubj:pass",
    "csubjpass": "csubj:pass",
    "auxpass": "aux:pass",
    "neg": "advmod",
    "foreign": "flat:foreign",
    "case:suff": "compound",
    "case:pref": "case",
    "case:dec": "case",
    "case:aspect": "aux",
    "aux:caus": "aux",
}


def prepare(sets: Mapping[str, Path], folder: Path) -> Training:
    def sentences(split: str) -> Iterator[Rows]:
        for rows, labels in zip(read_rows(sets[_TREEBANK], split), _entity_labels(sets[_ENTITIES], split), strict=True):
            yield _as_written(_in_version_2(_with_whole_names(rows, labels)))

    listed = {"gazetteers": [JIEBA]}
    entities = Training(sets[_ENTITIES] / "train.conll.gz", sets[_ENTITIES] / "dev.conll.gz", listed)
    return Training(*write_splits(folder, sentences), {**listed, "names": [JIEBA]}, {"entities": ("ner/crf", entities)})


def _entity_labels(folder: Path, split: str) -> list[list[str]]:
    """Of each sentence's characters."""
    blocks = gzip.decompress((folder / f"{split}.conll.gz").read_bytes()).decode().strip("\n").split("\n\n")
    return [[line.rpartition("\t")[2] for line in block.split("\n")] for block in blocks]


def _with_whole_names(rows: Rows, labels: list[str]) -> Rows:
    """The treebank cuts a surname from its given name, which no other tool or user does."""
    bounds = list(accumulate((len(row[FORM]) for row in rows), initial=0))
    if bounds[-1] != len(labels):
        return rows
    for start, end, label in reversed(list(tagged_ranges(labels))):
        if label == "PER" and end - start <= _LONGEST_NAME and start in bounds and end in bounds:
            rows = _merged(rows, bounds.index(start), bounds.index(end))
    return rows


def _merged(rows: Rows, first: int, stop: int) -> Rows:
    """With these words as one, if they are a subtree of letters."""
    form = "".join(row[FORM] for row in rows[first:stop])
    tops = [row for row in rows[first:stop] if not first < int(row[HEAD]) <= stop]
    if stop - first < 2 or len(tops) != 1 or not form.isalpha() or form.isascii():
        return rows
    tops[0][FORM], tops[0][UPOS], tops[0][XPOS], tops[0][FEATS] = form, "PROPN", "NNP", "_"
    merged = [*rows[:first], tops[0], *rows[stop:]]
    for number, row in enumerate(merged, 1):
        head = int(row[HEAD])
        row[ID], row[HEAD] = str(number), str(head if head <= first else max(head - (stop - first - 1), first + 1))
    return merged


def _in_version_2(rows: Rows) -> Rows:
    """The labels are renamed by rule, and a conjunction goes to the word after it. Other arcs stay."""
    for row in rows:
        relation, is_of_predicate = row[DEPREL], rows[int(row[HEAD]) - 1][UPOS] in ("VERB", "ADJ")
        if relation == "acl:relcl" and row[UPOS] == "PART":
            row[DEPREL] = "mark:rel"
        elif relation in ("nmod", "nmod:tmod", "acl") and is_of_predicate:
            row[DEPREL] = {"nmod": "obl", "nmod:tmod": "obl:tmod", "acl": "advcl"}[relation]
        elif relation == "det" and row[UPOS] in ("NOUN", "PROPN", "PRON", "PART"):
            row[DEPREL] = "nmod"
        else:
            row[DEPREL] = _RELATIONS.get(relation, relation)
    for row in rows:
        is_particle = row[UPOS] == "X" and row[XPOS] == "UH"  # 吗, and 了 at the end
        row[UPOS] = "CCONJ" if row[UPOS] == "CONJ" else "PART" if is_particle else row[UPOS]
        if row[DEPREL] == "cc":
            conjuncts = (later[ID] for later in rows[int(row[ID]) :] if later[HEAD : DEPREL + 1] == [row[HEAD], "conj"])
            row[HEAD] = next(conjuncts, row[HEAD])
    return rows


def _as_written(rows: Rows) -> Rows:
    for row, following in pairwise([*rows, rows[-1]]):
        joint = row[FORM][-1] + following[FORM][0]
        row[MISC] = "_" if row is not following and joint.isascii() and joint.isalnum() else "SpaceAfter=No"
        row[FORM] = row[LEMMA] = _FULL_WIDTH.get(row[FORM], row[FORM])
    return rows


RECIPE = Recipe(
    summary="Finds the sentences, words, tags, entities and dependency trees of Chinese text, in either script.",
    example="任正非在深圳创办了华为。",
    languages=("zh",),
    config="analyze/neural",
    data_sets=(_TREEBANK, _ENTITIES),
    packages=(Package("jieba", "The dictionary of jieba, by Sun Junyi (MIT).", "chinese"),),
    minutes=9,
    prepare=prepare,
)
