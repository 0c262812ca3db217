"""The tasks that find senses, frames and metaphors in a corpus."""

import random

import pytest
import torch
from helpers import ROOT, example, hanlex, refusal
from sklearn.metrics import adjusted_rand_score

from hanlex import fit
from hanlex.data.records.occurrences import Occurrence
from hanlex.data.resources.hownet import HowNet
from hanlex.eval.tasks.senses import judge
from hanlex.models.tasks.frames.clause_reader import ClauseReader, Tagging
from hanlex.models.tasks.frames.knowledge_tree import KnowledgeTree
from hanlex.models.tasks.senses.consensus import consensus

EXAMPLES = ROOT / "tests" / "examples"


@pytest.mark.parametrize("method", ["senses/clusters", "senses/contexts"])
def test_run_prints_each_senses_words_and_the_model_labels_occurrences(method, tmp_path):
    topics = [
        ["money", "loan", "cash", "debt", "credit", "mortgage"],
        ["river", "water", "mud", "reed", "stream", "boat"],
    ]
    draw = random.Random(0)
    lines = [f"The bank and {' and '.join(draw.sample(topics[number % 2], 3))}." for number in range(80)]
    (tmp_path / "corpus.txt").write_text("\n".join(lines))
    rows = hanlex(
        "run",
        method,
        tmp_path / "corpus.txt",
        "--model.words",
        "bank",
        "--model.neighbours",
        0,
        "--model.senses",
        2,
        "--format",
        "jsonl",
        "--out",
        tmp_path / "run",
    ).records()
    found = {row["sense"]: set(row["typical_words"].split(", ")) for row in rows}
    assert sorted(map(sorted, found.values())) == sorted(map(sorted, topics))
    assert hanlex("show", tmp_path / "run", "--format", "jsonl").records() == rows
    (result,) = hanlex("predict", tmp_path / "run", "--text", "Banks of mud by a stream", "--format", "jsonl").records()
    assert "river" in found[result["output"]]
    assert "has no zebra" in refusal("run", method, tmp_path / "corpus.txt", "--model.words", "zebra")


def test_the_vote_picks_the_number_of_senses_and_agreement_their_members():
    clusterings = [[0, 0, 0, 1, 1, 1], [1, 1, 0, 0, 0, 0], [0, 0, 0, 1, 1, 2], [1, 1, 1, 1, 0, 0], [0, 1, 2, 3, 4, 5]]
    assert adjusted_rand_score(consensus(list(map(torch.tensor, clusterings))), [0, 0, 0, 1, 1, 1]) == 1


def test_the_rand_index_is_scikit_learns_averaged_over_the_words():
    draw = random.Random(1)
    rows = [(word, true := draw.randrange(3), draw.choice([true, 3, 1])) for word in "ab" for _ in range(40)]
    scores = judge(
        [Occurrence("", 0, 0, word, "", (str(true),)) for word, true, _ in rows],
        [{"output": str(row[2])} for row in rows],
    )
    expected = [adjusted_rand_score(*list(zip(*own, strict=True))[1:]) for own in (rows[:40], rows[40:])]
    assert scores.metrics["adjusted_rand_index"] == pytest.approx(sum(expected) / 2)


def test_a_clause_needs_agreeing_segmentations_and_no_tie_of_tags():
    glossary = {"生": [["V", "x"], ["N", "y"], ["ADJ", "z"]], "了": [["V", "x"], ["STRU", "y"]]}
    glossary |= {word: [["N", "x"]] for word in ("研究", "研究生", "生命")}
    # The counts of the paper's example.
    following, preceding = {"生": {"N": 103, "STRU": 36, "V": 35}}, {"了": {"V": 16124, "N": 1321, "ADJ": 4}}
    reader = ClauseReader(HowNet(glossary), Tagging({}, following, preceding), own_counts=False)
    assert reader.segmented("研究生命") == []
    assert reader.tagged(reader.segmented("生了")) == ["V", "STRU"]
    following["生"]["V"] = 36
    assert reader.tagged(["生", "了"]) == []


def test_the_knowledge_tree_marks_subclasses_as_in_the_paper():
    tree, vehicle = KnowledgeTree(), "LandVehicle|车"
    marks = []
    for word, sense in (
        ("灵车", ",*transport|运送,#human|人,#die|死"),
        ("巴士", ",*transport|运送,#human|人"),
        ("警车", ",police|警"),
    ):
        tree.add((word, "行驶"), (vehicle + sense, "VehicleGo|驶"), f"{word}行驶")
        marks += [row["noun_class"] for row in tree.rows()]
    assert marks == [f"={vehicle},*transport|运送,#human|人,#die|死", f"&{vehicle},*transport|运送", f"%{vehicle}"]


def test_frames_are_discovered_in_raw_text_and_choose_senses():
    settings = {"hownet": EXAMPLES / "hownet", "least_precision": 0.0}
    model = fit(
        "frames/noun-verb", example("frames", "train"), unlabelled=["医生购买课本。", "医生出售钱。"], model=settings
    )
    pairs = {pair for row in model.table() for pair in row["word_pairs"].split()}
    assert "医生-购买" in pairs  # people buy
    assert "医生-出售" not in pairs  # the treebank says nothing of selling
    (result,) = model.predict(["車正在行駛"])
    assert [(span["text"], span["label"]) for span in result["spans"]] == [
        ("車", "LandVehicle|车"),
        ("行駛", "VehicleGo|驶"),
    ]
    assert [(link["from"], link["to"], link["label"]) for link in result["links"]] == [(0, 1, "keeping condition")]
    assert model.predict(["学校正在休息"])[0]["links"][0]["label"] == "template"
    assert model.predict(["学校休息"])[0]["links"] == []


def test_metaphors_are_counted_explained_and_compared(tmp_path):
    english = "The economy grew. Our economy grows. It is a weak economy. They rebuilt the economy. "
    english += "Prices hurt the economy. The global economy will matter."
    for name, text in (
        ("en.txt", english),
        ("zh.txt", "台灣的經濟成長。經濟起飛了。"),
        ("words.tsv", "hurt\t-\nmatter\tPHYSICS\n"),
    ):
        (tmp_path / name).write_text(text, encoding="utf-8")
    options = {
        "target": "economy,经济",
        "compare": tmp_path / "zh.txt",
        "sumo": EXAMPLES / "sumo",
        "lexicon": tmp_path / "words.tsv",
    }
    rows = {(row["corpus"], row["domain"]): row for row in fit("metaphor", tmp_path / "en.txt", model=options).table()}
    assert set(rows) == {
        ("corpus", "PERSON"),
        ("corpus", "BUILDING"),
        ("corpus", "PHYSICS"),
        ("zh.txt", "PERSON"),
        ("zh.txt", "AEROPLANE"),
    }
    person = rows["corpus", "PERSON"]
    assert [
        person[name] for name in ("types", "tokens", "qualities", "functions", "prototype", "tokens_in_the_other")
    ] == [2, 3, "weak 1", "grow 2", "grow", 1]
    assert person["axioms"].startswith("(=> (and (instance ?G Growth)")
    assert "--model.target" in refusal("run", "metaphor", tmp_path / "en.txt")


def test_learned_frames_link_a_noun_to_its_verb_and_keep_what_raw_text_shows():
    model = fit(
        "frames", example("frames", "train"), unlabelled=["医生购买课本。"], model={"hownet": EXAMPLES / "hownet"}
    )
    (result,) = model.predict(["医生购买课本。"])
    pairs = [(result["spans"][link["from"]], result["spans"][link["to"]]) for link in result["links"]]
    assert [(noun["text"], verb["text"]) for noun, verb in pairs] == [("医生", "购买"), ("课本", "购买")]
    assert pairs[0][0]["label"].startswith("human|人")
    assert any("医生-购买" in row["word_pairs"] for row in model.table())
    model.module.adjust({"threshold": 1})
    assert model.predict(["医生购买课本。"])[0]["links"] == []
