import random

import pytest
import torch
from helpers import hanlex, refusal
from sklearn.metrics import adjusted_rand_score

from hanlex.data.records.occurrences import Occurrence
from hanlex.eval.tasks.senses import judge
from hanlex.models.tasks.senses.consensus import consensus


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
    typical = {row["sense"]: set(row["typical_words"].split(", ")) for row in rows}
    assert sorted(map(sorted, typical.values())) == sorted(map(sorted, topics))
    assert hanlex("show", tmp_path / "run", "--format", "jsonl").records() == rows
    (result,) = hanlex("predict", tmp_path / "run", "--text", "Banks of mud by a stream", "--format", "jsonl").records()
    assert "river" in typical[result["output"]]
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
    expected = [adjusted_rand_score(*list(zip(*word_rows, strict=True))[1:]) for word_rows in (rows[:40], rows[40:])]
    assert scores.metrics["adjusted_rand_index"] == pytest.approx(sum(expected) / 2)
