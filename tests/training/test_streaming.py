"""Methods that count read their file in parts, and learn what they would from the whole."""

import tracemalloc

import pytest
from helpers import example, same_state

from hanlex import HanlexError, fit
from hanlex.data.formats import source
from hanlex.data.formats.reading import ReadOptions
from hanlex.eval.tasks import TASKS
from hanlex.models.layers import counts

METHODS = [
    ("segment/longest-match", {}),
    ("tag/context-rules", {"analyzer": "whitespace"}),
    ("classify/two-step", {"analyzer": "plain"}),
]


@pytest.mark.parametrize(("name", "settings"), METHODS)
def test_parts_give_the_model_of_the_whole(name, settings, monkeypatch):
    task = name.split("/")[0]
    whole = fit(name, TASKS[task].read(example(task, "train"), ReadOptions()), model=settings)
    monkeypatch.setattr(source, "BLOCK_BYTES", 70)
    monkeypatch.setattr(counts, "_FEWEST_MERGED", 10)
    assert sum(1 for _ in TASKS[task].stream(example(task, "train"), ReadOptions())) > 10
    assert same_state(fit(name, example(task, "train"), model=settings), whole)


@pytest.mark.parametrize(("name", "settings"), METHODS[::2])
def test_memory_does_not_grow_with_the_file(name, settings, tmp_path, monkeypatch):
    monkeypatch.setattr(source, "BLOCK_BYTES", 2**12)
    monkeypatch.setattr("hanlex.models.tasks.classify.classifier._MOST_HELD_OUT", 50)
    header, *lines = example(name.split("/")[0], "train").read_text(encoding="utf-8").splitlines(keepends=True)
    body, peaks = "".join(lines), []
    # The first run pays for imports. The second needs several blocks, as one is read while the last is still held.
    for blocks in (1, 4, 40):
        copies = blocks * source.BLOCK_BYTES // len(body.encode())
        (tmp_path / "train").write_text(header + body * copies, encoding="utf-8")
        tracemalloc.start()
        fit(name, tmp_path / "train", model=settings)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


def test_skipped_rows_are_reported_once(tmp_path, caplog):
    (tmp_path / "train.tsv").write_text(
        example("classify", "train").read_text(encoding="utf-8") + "no label\n", encoding="utf-8"
    )
    fit("classify/naive-bayes", tmp_path / "train.tsv", model={"analyzer": "plain"})
    assert caplog.text.count("skipped 1 row") == 1


def test_a_last_sentence_with_fewer_columns_is_reported(tmp_path, caplog):
    (tmp_path / "cut.conll").write_text("The DT B-NP\ncat NN I-NP\nsat VBD B-VP\n\nA DT B-NP\ndog NN I-NP\n\nIt PRP")
    assert sum(map(len, TASKS["chunk"].stream(tmp_path / "cut.conll", ReadOptions()))) == 2
    assert "line 8" in caplog.text
    with pytest.raises(HanlexError, match="line 8"):
        list(TASKS["chunk"].read_items(tmp_path / "cut.conll", ReadOptions(format="conll")))
