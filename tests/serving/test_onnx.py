"""ONNX bundles. The contract tests compare each method's with its checkpoint; these are the harder cases."""

import json
import subprocess
import sys

import numpy as np
import onnx
import onnxruntime
import pytest
import safetensors.numpy
from encoders import tiny_encoder_settings, write_encoder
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
    monkeypatch.setattr(export, "write_graphs", lambda _, state, write=export.write_graphs: write(other, state))
    assert "does not give the model's results" in refusal(
        "export", bundles / "runs" / name, "--out", tmp_path / "bundle"
    )
    assert not any(tmp_path.iterdir())


def test_where_there_can_be_no_graph(bundles, tmp_path, monkeypatch):
    library.fit("segment/longest-match", example("segment", "train"), out=tmp_path / "run")
    assert "longest-match has no ONNX graph" in refusal("export", tmp_path / "run", "--out", tmp_path / "a", "--onnx")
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


def size_of(*paths):
    return sum(path.stat().st_size for path in paths)


@pytest.fixture(scope="module")
def transformer(tmp_path_factory):
    pytest.importorskip("transformers")
    folder = tmp_path_factory.mktemp("transformer")
    settings = tiny_encoder_settings("ner/transformer", write_encoder(folder / "encoder", width=64))
    model = library.fit("ner/transformer", example("ner", "train"), model=settings | {"epochs": 4})
    model.export(folder / "float", onnx=True)
    model.export(folder / "int8", onnx=True, int8=True)
    return model, folder


def test_weights_are_stored_once_and_any_onnx_program_finds_them(transformer, bundles):
    for bundle in (transformer[1] / "float", bundles / "chunk/neural", bundles / "transliterate/neural"):
        stored = safetensors.numpy.load_file(bundle / "weights.safetensors")
        constants = onnx.load(bundle / "model.onnx").graph.initializer
        large = {tensor.name: onnx.numpy_helper.to_array(tensor) for tensor in constants if np.prod(tensor.dims) > 2000}
        assert large and all(np.array_equal(array, stored[name]) for name, array in large.items())
        assert size_of(bundle / "model.onnx") < size_of(bundle / "weights.safetensors") / 4
        assert onnxruntime.InferenceSession(bundle / "model.onnx").get_inputs()


def test_int8_is_smaller_and_gives_nearly_the_same_in_both_runtimes(transformer):
    model, folder = transformer
    assert size_of(folder / "int8/weights.safetensors") < 0.4 * size_of(folder / "float/weights.safetensors")
    assert "MatMulInteger" in {node.op_type for node in onnx.load(folder / "int8/model.onnx").graph.node}
    texts = texts_of(model, "ner")[:-1]
    expected = model.predict(texts)
    assert any(result["spans"] for result in expected)
    for runtime in ("onnx", "torch"):
        assert library.load(folder / "int8", runtime=runtime).predict(texts) == approximately(expected, 0.05)


def test_an_int8_result_does_not_depend_on_its_batch(transformer):
    loaded = library.load(transformer[1] / "int8", runtime="onnx")
    texts = texts_of(transformer[0], "ner")
    assert [loaded.predict([text])[0] for text in texts] == approximately(loaded.predict(texts), 1e-3)


def test_a_product_of_integers_cannot_overflow_sixteen_bits(transformer):
    stored = safetensors.numpy.load_file(transformer[1] / "int8/weights.safetensors").values()
    sizes = [abs(array.astype(int)) for array in stored if array.dtype == np.int8]
    assert 255 * max((rows[:, 1:] + rows[:, :-1]).max() for rows in sizes) < 2**15


@pytest.mark.parametrize("name", ["chunk/neural", "classify/neural", "transliterate/neural"])
def test_int8_for_the_small_networks(bundles, name, tmp_path):
    hanlex("export", bundles / "runs" / name, "--int8", "--onnx", "--out", tmp_path)
    assert size_of(tmp_path / "weights.safetensors") < 0.6 * size_of(bundles / name / "weights.safetensors")


def test_int8_is_refused_where_there_is_no_network(bundles, tmp_path):
    assert "has none" in refusal("export", bundles / "runs/tag/crf", "--int8", "--out", tmp_path)


def test_guessed_tags_that_tie_are_the_same_in_both_runtimes(transformer):
    model, folder = transformer
    texts = [f"The central bank {'raised its rates ' * count}in Chicago" for count in range(1, 30)]
    with model.module.inference():
        assert library.load(folder / "float").module.tokenizer(texts).pos == model.module.tokenizer(texts).pos
