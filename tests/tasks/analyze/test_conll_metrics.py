"""Our metrics against the script of the CoNLL 2018 shared task."""

import random

import pytest
from helpers import example
from treebanks import FRENCH, conllu, official_scores

from hanlex import HanlexError
from hanlex.data.formats.conllu_documents import document_lines
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.dependency_trees import paragraphs_of, read_trees
from hanlex.eval.tasks.analyze import judge

ENGLISH = example("analyze", "train").read_text(encoding="utf-8").split("\n")


def spoilt(paragraph, chance):
    """The true analysis with random faults in its sentences, words, tokens, tags and arcs."""
    groups = []
    for tree, shift in zip(paragraph.trees, paragraph.shifts, strict=True):
        groups += [[]] * (not groups or chance.random() < 0.8)
        for place, form in enumerate(tree.words):
            start, end = shift + tree.starts[place], shift + tree.ends[place]
            word = {"start": start, "end": end, "text": form, "lemma": tree.lemmas[place], "upos": tree.upos[place]}
            feats = dict(feat.split("=") for feat in tree.feats[place].split("|") if feat != "_")
            word |= {"xpos": tree.xpos[place], "feats": feats, "deprel": tree.relations[place], "score": 1.0}
            word["offset"] = tree.heads[place] and tree.heads[place] - place - 1
            if chance.random() < 0.3:
                word |= chance.choice(
                    [
                        {"lemma": "x"},
                        {"upos": "X"},
                        {"xpos": "X"},
                        {"feats": {"Case": "Abl"}},
                        {"deprel": "det:x"},
                        {"feats": feats | {"Own": "Yes"}},
                    ]
                )
            is_shared = (
                any(first <= place < stop for first, stop in tree.multiwords) and form != paragraph.text[start:end]
            )
            if len(form) > 1 and not is_shared and chance.random() < 0.1:
                groups[-1] = [
                    *groups[-1],
                    word | {"end": start + 1, "text": form[0]},
                    word | {"start": start + 1, "text": form[1:]},
                ]
            else:
                groups[-1] = [*groups[-1], word | ({"text": "y"} if is_shared and chance.random() < 0.3 else {})]
    return {"input": paragraph.text, "sentences": [as_tree(words, paragraph.text, chance) for words in groups]}


def as_tree(words, text, chance):
    root = next(number for number, word in enumerate(words, 1) if not word["offset"])
    heads, tokens = {root: 0}, []
    for number, word in enumerate(words, 1):
        head = number + word["offset"]
        while head in heads and head != number and heads[head]:
            head = heads[head]
        is_usable = 1 <= number + word["offset"] <= len(words) and head != number
        heads.setdefault(number, number + word["offset"] if is_usable else root)
        word |= {"id": number, "head": heads[number]}
        before = words[number - 2] if number > 1 else {"end": -1}
        if word["start"] < before["end"] or (word["start"] == before["end"] and chance.random() < 0.4):
            tokens.append([tokens.pop()[0] if tokens and tokens[-1][1] == number - 1 else number - 1, number])
    start, end = words[0]["start"], words[-1]["end"]
    return {"start": start, "end": end, "text": text[start:end], "words": words, "multiword_tokens": tokens}


@pytest.mark.parametrize("lines", [ENGLISH, conllu(FRENCH) * 8], ids=["English", "French"])
@pytest.mark.parametrize("seed", range(10))
def test_every_metric_equals_the_scripts(lines, seed):
    trees, chance = read_trees(lines, ReadOptions()), random.Random(seed)
    documents = [spoilt(paragraph, chance) for paragraph in paragraphs_of(trees)]
    found = "".join(f"{line}\n" for number, one in enumerate(documents) for line in document_lines(one, number))
    expected = official_scores("\n".join(lines).rstrip("\n") + "\n\n", found)
    assert judge(trees, documents).metrics == pytest.approx(expected)
    assert 0.1 < expected["mlas"] < expected["uas"] < 1


@pytest.mark.parametrize(
    ("sentence", "text"),
    [
        ("我/_/X/_/2/a 用/_/X/_/0/root Apple/_/X/_/2/a Store/_/X/_/2/a", "我用Apple Store."),
        ("그는/_/X/_/6/a '/_/X/_/6/a 예/_/X/_/6/a '/_/X/_/6/a ,/_/X/_/6/a 했다/_/X/_/0/root", "그는 '예', 했다."),
    ],
)
def test_a_treebank_without_spacing_is_spaced_as_people_write(sentence, text):
    assert read_trees(conllu(sentence), ReadOptions())[0].text == text


@pytest.mark.parametrize(
    ("heads", "fault"), [("2 1 0", "a cycle"), ("0 0 1", "several roots"), ("0 9 1", "none of its words")]
)
def test_a_sentence_that_is_no_tree_is_reported(heads, fault, caplog):
    lines = [f"{number}\ta\ta\tX\t_\t_\t{head}\tdep\t_\t_" for number, head in enumerate(heads.split(), 1)]
    assert len(read_trees([*lines, "", *conllu(FRENCH)], ReadOptions())) == 3
    assert fault in caplog.text
    with pytest.raises(HanlexError, match="no sentence with a head"):
        read_trees(lines, ReadOptions())
