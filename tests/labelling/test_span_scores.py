import random

import numpy as np
import pytest
from helpers import example, hanlex, refusal
from seqeval.metrics import f1_score, precision_score, recall_score

from hanlex.data.formats.reading import ReadOptions
from hanlex.eval.tasks import TASKS
from hanlex.eval.tasks.tag import plan_proofreading


def as_results(sentences, scores=None):
    scores = iter(scores or [1.0] * 10_000)
    return [
        {
            "spans": [
                {"start": a, "end": b, "label": c, "score": next(scores)} for a, b, c in zip(*one.spans, strict=True)
            ]
        }
        for one in sentences
    ]


def read(task, tags):
    return TASKS[task].read([[("word", tag) for tag in row] for row in tags], ReadOptions())


@pytest.mark.parametrize("positions", ["BI", "BIES"])
@pytest.mark.parametrize("seed", range(3))
def test_span_scores_equal_seqevals_even_on_invalid_sequences(positions, seed):
    rng, choices = random.Random(seed), ["O", *(f"{position}-{label}" for position in positions for label in "XY")]
    gold = [rng.choices(choices, k=rng.randint(1, 9)) for _ in range(80)]
    found = [[tag if rng.random() < 0.8 else rng.choice(choices) for tag in row] for row in gold]
    metrics = TASKS["ner"].score(lambda *_: as_results(read("ner", found)), read("ner", gold)).metrics
    assert list(metrics.values()) == pytest.approx(
        [one(gold, found) for one in (f1_score, precision_score, recall_score)]
    )


def test_the_reliability_of_tsai_and_chens_example():
    """94% right, with 80% of the errors among the least sure words, gives 98.8% once those are read."""
    wrong = [True] * 48 + [False] * 152 + [True] * 12 + [False] * 788
    scores = [0.6] * 200 + [0.99] * 800
    found = as_results(read("tag", [["B" if is_wrong else "A" for is_wrong in wrong]]), scores)
    metrics = TASKS["tag"].score(lambda *_: found, read("tag", [["A"] * 1000])).metrics
    assert (metrics["accuracy"], metrics["reliability@20%"]) == pytest.approx((0.94, 0.988))
    assert metrics["proofread_for_99%"] == pytest.approx(0.2 + 0.8 * 2 / 12)
    assert plan_proofreading(scores, wrong, target=0.988) == pytest.approx((0.6, 0.2, 0.988))
    assert plan_proofreading(scores, wrong, budget=0.5) == pytest.approx((0.6, 0.2, 0.988))
    assert plan_proofreading(scores, wrong, target=0.9) == pytest.approx((0, 0, 0.94))


def test_proofreading_the_file_reaches_the_target(tmp_path):
    lines = example("tag", "train").read_text(encoding="utf-8").splitlines(keepends=True)
    (tmp_path / "train").write_text("".join(lines[:6]), encoding="utf-8")
    hanlex("fit", "--config", "tag/bayes", "--data.train", tmp_path / "train", "--out", tmp_path / "run")
    command = "proofread", tmp_path / "run", "--dev", example("tag", "test"), "--out", tmp_path / "read.tsv"
    report = hanlex(*command, "--target", 0.95, "--json").json()
    header, *rows = (line.split("\t") for line in (tmp_path / "read.tsv").read_text(encoding="utf-8").splitlines())
    assert header == ["left", "word", "tag", "right", "confidence", "item", "start"]
    assert [row[1] for row in rows] == sorted(row[1] for row in rows)
    assert report["dev_accuracy"] < 0.95
    assert 0 < len(rows) == report["words_to_read"] < report["words"]

    gold = TASKS["tag"].read(example("tag", "test"), ReadOptions())
    right = {
        (number, start): tag for number, one in enumerate(gold, 1) for start, _, tag in zip(*one.spans, strict=True)
    }
    mended = np.sum([right[int(row[5]), int(row[6])] != row[2] for row in rows])
    assert report["dev_accuracy"] + mended / report["words"] >= 0.95
    assert "exists already" in refusal(*command)
