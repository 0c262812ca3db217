"""Park and Zhang's rules, and the memory of their errors."""

import numpy as np
import pytest
from helpers import ROOT, example
from span_helpers import tagged

from hanlex import HanlexError, fit, load
from hanlex.data.formats.rule_files import read_rule_file
from hanlex.models.tasks.chunk.chunk_rules import ChunkRules
from hanlex.text.tokens import word_tokens


def test_the_chunk_rules_on_park_and_zhangs_kinds_of_phrase():
    text = "한국/nq 의/jcm 세종/nq 기지/ncn 는/jxt 그/mmd 섬/ncn 에/jca "
    text += "아주/mag 잘/mag 있/paa 다/ef ./sf 작/paa 은/etm 배/ncn"
    tags = ChunkRules(read_rule_file(ROOT / "models/tasks/chunk/rule_files", "korean"), "korean").apply(
        word_tokens([tagged(text)])
    )
    assert " ".join(tags) == "B-NP I-NP I-NP I-NP I-NP B-NP I-NP I-NP B-ADVP I-ADVP B-VP I-VP O B-NP I-NP I-NP"


def test_a_rule_file_needs_no_suffix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(HanlexError, match="no such rule file"):
        read_rule_file(tmp_path / "packaged", "mine")
    (tmp_path / "mine").write_text("rules: []\n", encoding="utf-8")
    assert read_rule_file(tmp_path / "packaged", "mine") == {"rules": []}


def test_the_memory_mends_the_errors_of_swapped_rules(tmp_path):
    (tmp_path / "rules.yaml").write_text(
        "rules:\n  - {0: DT PRP, then: B-NP}\n  - {0: NN* JJ, then: I-NP}\n", encoding="utf-8"
    )
    train, scores = example("chunk", "train"), {}
    for system in ("rules", "hybrid"):
        fit(
            "chunk/rules-memory",
            train,
            train,
            tmp_path / system,
            model={"system": system, "rules": tmp_path / "rules.yaml"},
        )
    (tmp_path / "rules.yaml").write_text("rules:\n  - {near: DT, then: B-NP}\n", encoding="utf-8")
    scores = {system: load(tmp_path / system).evaluate(train)["metrics"]["f1"] for system in ("rules", "hybrid")}
    assert scores["rules"] < 0.7 < 0.95 < scores["hybrid"]
    assert load(tmp_path / "hybrid").module.errors.cases.shape[1] == 17
    with pytest.raises(HanlexError, match="needs `rules`"):
        fit("chunk/rules-memory", train, model={"rules": tmp_path / "rules.yaml"})


@pytest.mark.parametrize("learner", ["memory", "tree", "svm"])
def test_the_learners_that_the_chunker_was_compared_with(learner):
    model = fit("chunk/rules-memory", example("chunk", "train"), model={"system": "learner", "learner": learner})
    assert np.mean(list(model.evaluate(example("chunk", "test"))["metrics"].values())) > 0.6
