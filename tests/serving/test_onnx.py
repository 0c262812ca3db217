"""ONNX bundles. The contract tests compare each method's with its checkpoint; these are the harder cases."""

import json
import subprocess
import sys

import numpy as np
import onnxruntime
import pytest
from helpers import approximately, example, hanlex, refusal

import hanlex as library
from hanlex import exporting
from hanlex.models.runtime import export
from hanlex.text.sentences import text_of

QUICK = {"max_epochs": 2}


def texts_of(model, task):
    texts = [record.text if task == "classify" else text_of(record) for record in model.read(example(task, "test"))]
    return [*texts, texts[0][:1], "".join(texts * 8)]


def assert_same(model, bundle, items):
    loaded = library.load(bundle, runtime="onnx")
    expected = approximately(model.predict(items), 1e-3)
    assert loaded.predict(items) == expected
    assert [loaded.predict([item])[0] for item in items] == expected


@pytest.fixture(scope="module")
def bundles(tmp_path_factory):
    folder = tmp_path_factory.mktemp("onnx")
    for name in ("tag/crf", "chunk/neural", "classify/linear", "classify/neural", "transliterate/neural"):
        settings = {"pronunciations": None} if "transliterate" in name else {}
        model = library.fit(
            name, example(name.split("/")[0], "train"), out=folder / "runs" / name, model=settings, trainer=QUICK
        )
        model.export(folder / name)
    return folder


def test_a_bundle_predicts_without_importing_torch(bundles):
    paths = [str(path.parent) for path in bundles.glob("*/*/model.onnx")]
    script = f"""
import sys
from hanlex.cli import main
for path in {paths}:
    assert main(["predict", path, "--text", "the 北京 anna"]) == 0
assert not {{"torch", "onnx", "pytorch_lightning"}} & set(sys.modules)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert (done.stderr, len(done.stdout.splitlines())) == ("", 5)


@pytest.mark.parametrize("name", ["tag/crf", "chunk/neural", "classify/linear", "classify/neural"])
def test_other_lengths_and_batch_sizes(bundles, name):
    model = library.load(bundles / "runs" / name)
    assert_same(model, bundles / name, texts_of(model, name.split("/")[0]))


def test_a_wider_beam_than_was_exported(bundles):
    model, loaded = (library.load(folder / "transliterate/neural") for folder in (bundles / "runs", bundles))
    names = ["a", "anna maria", "abcdefghij" * 4]
    for ours, theirs in zip(loaded.predict(names, 20), model.predict(names, 20), strict=True):
        assert ours["candidates"][:3] == approximately(theirs["candidates"][:3], 1e-3)


def test_a_graph_runs_as_its_documentation_says(bundles):
    session = onnxruntime.InferenceSession(bundles / "classify/linear/model.onnx")
    model = library.load(bundles / "runs/classify/linear")
    _, features, counts = model.module.grams.value.count(["축구 경기"], model.module.orders)
    labels, chances = session.run(
        ["labels", "probabilities"],
        {"features": np.pad(features, (0, 3))[None], "counts": np.pad(counts, (0, 3))[None]},
    )
    names = json.loads((bundles / "classify/linear/vocabularies.json").read_bytes())["_extra_state"]
    found = [
        {"text": names[label], "score": float(chance)} for label, chance in zip(labels[0], chances[0], strict=True)
    ]
    assert found == approximately(model.predict(["축구 경기"])[0]["candidates"])


def test_settings_are_changed_at_export_or_else_on_torch(bundles, tmp_path):
    (tmp_path / "words.tsv").write_text("北京\tCITY\n", encoding="utf-8")
    change = "--set", f"user_dictionary={tmp_path / 'words.tsv'}", "--set", "analyzer=whitespace"
    assert hanlex("predict", bundles / "tag/crf", *change, "--text", "北京").out == "北京/CITY\n"
    assert "hanlex export" in refusal("predict", bundles / "tag/crf", *change, "--runtime", "onnx")
    hanlex("export", bundles / "tag/crf", *change, "--out", tmp_path / "changed")
    assert hanlex("predict", tmp_path / "changed", "--runtime", "onnx", "--text", "北京").out == "北京/CITY\n"
    hanlex("export", tmp_path / "changed", "--out", tmp_path / "plain", "--no-onnx")
    assert library.load(tmp_path / "plain").runtime == "torch"


@pytest.mark.parametrize("name", ["tag/crf", "chunk/neural", "classify/linear", "transliterate/neural"])
def test_export_refuses_a_graph_that_gives_other_results(bundles, name, tmp_path, monkeypatch):
    other = library.load(bundles / "runs" / name).module
    for parameter in other.parameters():
        parameter.data *= 0.7
    graphs = export.write_graphs(other)
    monkeypatch.setattr(export, "write_graphs", lambda _: graphs)
    assert "does not give the model's results" in refusal(
        "export", bundles / "runs" / name, "--out", tmp_path / "bundle"
    )
    assert not any(tmp_path.iterdir())


def test_where_there_can_be_no_graph(bundles, run, tmp_path, monkeypatch):
    assert "joint-ngram has no ONNX graph" in refusal("export", run, "--out", tmp_path / "a", "--onnx")
    monkeypatch.setattr(exporting, "find_spec", lambda name: None)
    assert "pip install onnx" in hanlex("export", bundles / "tag/crf", "--out", tmp_path / "b").err


def test_a_damaged_graph(bundles, tmp_path):
    hanlex("export", bundles / "classify/linear", "--out", tmp_path)
    (tmp_path / "model.onnx").write_bytes((tmp_path / "model.onnx").read_bytes()[:-1])
    assert "model.onnx does not match" in refusal("predict", tmp_path)


@pytest.mark.parametrize("task", ["chunk", "classify"])
def test_a_pretrained_encoder(task, pretrained, tmp_path):
    model = library.fit(f"{task}/neural", example(task, "train"), model={"pretrained": pretrained}, trainer=QUICK)
    model.export(tmp_path, onnx=True)
    assert_same(model, tmp_path, texts_of(model, task))
