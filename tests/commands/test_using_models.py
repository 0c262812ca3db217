import subprocess
import sys

import pytest
from helpers import example, hanlex, refusal

from hanlex import HanlexError, fit, load

TEST = example("transliterate", "test")


def test_list():
    rows = hanlex("list", "--json").json()
    assert {"task": "transliterate", "method": "hybrid", "default": True, "tensors": True} in rows
    assert {"task": "transliterate", "method": "neural", "default": False, "tensors": True} in rows
    assert len(hanlex("list").out.splitlines()) == len(rows) + 1


def test_predict_writes_one_line_for_each_line(run, tmp_path):
    content = "anna\r\n\r\nMaria".encode("utf-16")
    (tmp_path / "names.txt").write_bytes(content)
    assert hanlex("predict", run, stdin=content).out == "안나\n\n마리아\n"
    assert hanlex("predict", run, "--text", "roma", tmp_path / "names.txt").out == "로마\n안나\n\n마리아\n"


def test_predict_formats_agree(run):
    command = "predict", run, "--text", "marco", "--top-k", 3
    (record,) = hanlex(*command, "--format", "jsonl").records()
    texts = [candidate["text"] for candidate in record["candidates"]]
    assert list(record)[:3] == ["input", "output", "candidates"] and len(texts) == 3
    assert hanlex(*command).out.split() == texts
    source, *cells = hanlex(*command, "--format", "tsv").out.split()
    assert (source, cells[::2], float(cells[1])) == ("marco", texts, record["candidates"][0]["score"])


def test_predict_answers_a_pipe_line_by_line_and_ends_quietly_when_it_closes(run):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-m", "hanlex", "predict", run], bufsize=0, **pipes) as process:
        process.stdin.write(b"anna\n")
        assert process.stdout.readline().decode() == "안나\n"
        process.stdout.close()
        process.stdin.write(b"maria\n")
        assert (process.wait(60), process.stderr.read()) == (141, b"")


def test_mistakes_in_predicting(run):
    assert "limit of 100" in refusal("predict", run, "--text", "anna", "--top-k", 101)
    assert "abacus" in refusal("predict", run, "--device", "abacus")
    assert "standard input, line 2" in hanlex("predict", run, stdin=b"anna\nZ\xfcrich\n", expect=2).err
    for items, message in [
        ("anna", "list of items"),
        ({"text": "anna"}, "list of items"),
        ([1], "item 1: expected text"),
    ]:
        with pytest.raises(HanlexError, match=message):
            load(run).predict(items)


def test_evaluate_counts_each_source_once_and_agrees_with_predict(run):
    references = {}
    for line in TEST.read_text(encoding="utf-8").splitlines()[1:]:
        references.setdefault(line.split("\t")[0], []).append(line.split("\t")[1])
    right = sum(result["output"] in references[result["input"]] for result in load(run).predict(references))
    report = hanlex("evaluate", run, TEST, "--json").json()
    assert (report["items"], report["metrics"]["accuracy"]) == (20, right / 20)
    assert report["metrics"] == load(run).card.dev_scores
    assert f"{right / 20:.4f}" in hanlex("evaluate", run, TEST).out


def test_compare(tmp_path):
    runs = tmp_path / "few", tmp_path / "all"
    pairs = [line.split("\t") for line in TEST.read_text(encoding="utf-8").splitlines()[1:]]
    fit("transliterate/joint-ngram", pairs[:8], out=runs[0])
    fit("transliterate/joint-ngram", pairs, out=runs[1])
    first, second = hanlex("compare", *runs, "--test", TEST, "--json").json()["models"]
    assert second["difference"] == pytest.approx(second["metrics"]["accuracy"] - first["metrics"]["accuracy"])
    assert 0 < second["difference_interval"][0] < second["difference"] < second["difference_interval"][1]
    assert f"{second['difference']:+.4f} [" in hanlex("compare", *runs, "--test", TEST).out


def test_data_check(tmp_path):
    (tmp_path / "names.csv").write_text("anna,안나\nanna,애나\nbob\n", encoding="utf-8")
    outcome = hanlex("data", "check", tmp_path / "names.csv", "--task", "transliterate", "--json")
    assert outcome.json().items() >= {"items": 1, "pairs": 2, "target_script": "hangul"}.items()
    assert "line 3: 'bob'" in outcome.err
    assert "no such task" in refusal("data", "check", TEST, "--task", "dance")
