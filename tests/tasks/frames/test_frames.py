import shutil

from helpers import ROOT, example

from hanlex import fit, load
from hanlex.data.resources.hownet import HowNet
from hanlex.models.tasks.frames.clause_reader import ClauseReader, Tagging
from hanlex.models.tasks.frames.knowledge_tree import KnowledgeTree
from hanlex.text.key_index import key_of

EXAMPLES = ROOT / "tests" / "examples"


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


def test_a_parsers_links_are_used_and_saved_inside(tmp_path):
    treebank = example("analyze", "train")
    fit("analyze", treebank, out=tmp_path / "parser")
    fit("frames", treebank, out=tmp_path / "run", model={"hownet": "none", "analyzer": str(tmp_path / "parser")})
    shutil.rmtree(tmp_path / "parser")
    (result,) = load(tmp_path / "run").predict(["Anna reads a book."])
    pairs = [(result["spans"][link["from"]]["text"], result["spans"][link["to"]]["text"]) for link in result["links"]]
    assert pairs == [("Anna", "reads"), ("book", "reads")]


def test_a_treebanks_own_links_are_no_features():
    """They would not be there in new text."""
    model = fit("frames", example("frames", "train"), model={"hownet": "none"})
    assert key_of("linked") not in model.module.ranker.index.value.keys
