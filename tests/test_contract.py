"""What every method in the registry must do. A new method is tested here with no change to this file."""

import json
import os
import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from importlib.resources import files
from multiprocessing import get_context
from types import SimpleNamespace
from unittest import mock

import pandas
import pytest
import yaml
from devices import fit_on_second_device, second_device
from encoders import tiny_encoder_settings
from fastapi.testclient import TestClient
from helpers import ROOT, approximately, example, example_items, hanlex, same_state
from type_faults import type_faults

from hanlex import Evaluation, HanlexError, Result, TableRow, load
from hanlex.arrow_results import predict_column
from hanlex.eval.tasks import TASKS
from hanlex.models.card import FORMAT_VERSION
from hanlex.models.device_needs import trains_on_mps, works_in_tensors
from hanlex.models.registry import METHODS, RECOMMENDED, method_class
from hanlex.models.runtime.runner import has_graphs, has_runner
from hanlex.serving.app import create_app

EXAMPLES = ROOT / "tests" / "examples"
QUICK = "--trainer.max_epochs", 3
QUIET = [f"--trainer.{name}=false" for name in ("logger", "enable_progress_bar", "enable_checkpointing")]
ODD_ITEMS = ["", "   ", "café 😀 𠮷", 'a_b|c "null" NA', "ㅠ" * 300, "([{", "x\ty  z"]
HOSTILE_ITEMS = [
    *(
        "\ud800 \udfff",
        "\0",
        "a\nb\r\n",
        "\u200b",
        "\u0301",
        None,
        1,
        True,
        [],
        [[]],
        ["a", 1],
        ["", " "],
        [["a", "b"]],
        {},
    ),
    *(
        {key: value}
        for key in ("text", "words", "name", "english", "spans")
        for value in (None, 1, "a", [None], ["a b"], {"a": 1})
    ),
    *(
        {"text": "a b", "words": ["a", "b"], key: value}
        for key in ("pos", "space", "spans", "state", "mentions", "predicates", "document")
        for value in (1, "ab", [1], [[], {}], [{"start": 9, "end": "a"}])
    ),
]


def odd_item(usual, text):
    """With the text in every field that takes one."""
    keys = [key for key, value in usual.items() if isinstance(value, str)] if isinstance(usual, dict) else []
    return dict.fromkeys(keys, text) if len(keys) > 1 else text


@pytest.fixture(scope="module", params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in METHODS])
def trained(request, tmp_path_factory, small_dictionary, pretrained):
    """A run that has been moved, its training file deleted; and its bundle."""
    name, folder = request.param, tmp_path_factory.mktemp("contract")
    task = name.split("/")[0]
    source = example(name, "train")
    train = (shutil.copytree if source.is_dir() else shutil.copy)(source, folder / source.name)
    options = "--config", name, *QUICK
    resources = {"pronunciations": small_dictionary, "hownet": EXAMPLES / "hownet", "sumo": EXAMPLES / "sumo"}
    for setting in resources.keys() & method_class(name).Settings.__dataclass_fields__:
        options += f"--model.{setting}", resources[setting]
    options += tuple(f"--model.{key}={value}" for key, value in tiny_encoder_settings(name, pretrained).items())
    hanlex("fit", *options, "--data.train", train, "--out", folder / "first")
    (shutil.rmtree if source.is_dir() else os.unlink)(train)
    run = (folder / "first").rename(folder / "moved")
    hanlex("export", run, "--out", folder / "bundle")
    model, test = load(run), example(name, "test")
    items = example_items(model)
    items += [odd_item(items[0], odd) for odd in ODD_ITEMS]
    again = "fit", *options, "--data.train", source
    return SimpleNamespace(
        name=name,
        shape=TASKS[task].shape,
        run=run,
        bundle=folder / "bundle",
        model=model,
        test=test,
        items=items,
        expected=model.predict(items),
        again=again,
    )


@pytest.fixture(scope="module")
def other_process():
    """One for all methods, since starting takes longer than training. Its strings hash differently."""
    with mock.patch.dict(os.environ, PYTHONHASHSEED="1"), ProcessPoolExecutor(1, get_context("spawn")) as pool:
        yield pool


def predict(model, items):
    lines = "".join(f"{item if isinstance(items[0], str) else json.dumps(item)}\n" for item in items)
    return hanlex("predict", model, "--format", "jsonl", stdin=lines.encode()).records()


def test_the_registry_and_the_configs_agree():
    tasks = (folder for folder in files("hanlex.configs").iterdir() if folder.name in TASKS)
    configs = {f"{task.name}/{path.name.removesuffix('.yaml')}": path for task in tasks for path in task.iterdir()}
    assert {name: yaml.safe_load(path.read_bytes())["method"] for name, path in configs.items()} == {
        name: name for name in METHODS
    }
    assert set(RECOMMENDED) == set(TASKS) == {name.split("/")[0] for name in METHODS}


def test_run_checkpoint_and_bundle_predict_the_same(trained):
    expected = predict(trained.run, trained.items)
    assert expected
    assert trained.shape == "table" or [record["input"] for record in expected] == trained.items
    assert predict(trained.run / "model.ckpt", trained.items) == expected
    assert predict(trained.bundle, trained.items) == (
        approximately(expected, 1e-3) if has_runner(trained.name) else expected
    )
    other = "numpy" if has_runner(trained.name) or trained.name in ("search/bm25", "search/hybrid") else "torch"
    assert load(trained.bundle).runtime == ("onnx" if has_graphs(trained.name) else other)
    assert trained.expected == expected


def test_run_and_bundle_score_the_same_and_have_learnt(trained):
    report = hanlex("evaluate", trained.run, trained.test, "--json").json()
    assert hanlex("evaluate", trained.bundle, trained.test, "--json").json() == approximately(report, 1e-3)
    assert list(report)[:4] == ["task", "method", "items", "metrics"]
    assert f"{report['task']}/{report['method']}" == trained.name
    assert all(0 <= value <= 1 for value in report["metrics"].values())
    assert next(iter(report["metrics"].values())) > 0.1


def test_results_have_the_tasks_shape(trained):
    results = trained.expected
    if trained.shape == "table":
        assert len({tuple(row) for row in results}) == 1
    elif trained.shape == "ranking":
        assert all({"input", "output", "candidates"} <= set(result) for result in results)
    elif trained.shape == "document":
        parts = [(result["input"], sentence) for result in results for sentence in result["sentences"]]
        assert parts
        for text, sentence in parts:
            assert all(text[part["start"] : part["end"]] == part["text"] for part in (sentence, *sentence["words"]))
            assert [word["head"] for word in sentence["words"]].count(0) == 1
    else:
        spans = [(result["input"], span) for result in results for span in result["spans"]]
        assert spans
        for text, span in spans:
            assert text[span["start"] : span["end"]] == span["text"] == span["text"].strip() != ""
            assert isinstance(span["label"], str)
            assert 0 <= span["score"] <= 1


def test_show_gives_a_table_or_says_that_there_is_none(trained):
    try:
        assert len({tuple(row) for row in trained.model.table()}) <= 1
    except HanlexError as error:
        assert "table" in str(error)


def test_the_public_types_describe_every_field(trained):
    assert type_faults(trained.expected, list[Result]) == []
    assert type_faults(trained.model.evaluate(trained.test), Evaluation) == []
    with suppress(HanlexError):
        assert type_faults(trained.model.table(), list[TableRow]) == []


def test_batched_equals_one_by_one(trained):
    if trained.shape == "table":
        pytest.skip("a table is of the whole corpus")
    one_by_one = [trained.model.predict([item])[0] for item in trained.items]
    assert trained.expected == approximately(one_by_one)


def test_the_same_seed_gives_the_same_model_in_another_process_on_another_device(trained, other_process, tmp_path):
    """One training serves all these checks, since training is most of this suite's time."""
    args = *trained.again, *QUIET, "--out", tmp_path / "again", "--overwrite"
    tensors_made, beyond_mps = other_process.submit(fit_on_second_device, *args).result()
    assert same_state(load(tmp_path / "again"), trained.model)
    if beyond_mps and trains_on_mps(trained.name):  # then it must have another way for that device
        _, beyond_mps = fit_on_second_device(*args, kind="mps")
    assert trains_on_mps(trained.name) == (not beyond_mps)
    with second_device() as simulated:
        moved = load(trained.run, str(simulated.device))
        moved.predict(example_items(trained.model))
        assert works_in_tensors(trained.name) == (tensors_made + simulated.results > 100)
        assert moved.predict(trained.items) == approximately(trained.expected)


def test_empty_input(trained):
    assert hanlex("predict", trained.bundle).out == ""
    assert trained.model.predict([]) == []
    records = predict(trained.bundle, [""])
    assert [any(record.values()) for record in records] == [False] * (trained.shape != "table")


def test_eight_threads_at_once(trained):
    fresh, used = load(trained.bundle), load(trained.bundle)
    shares = [trained.items[first::4] for first in range(4)]
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(fresh.predict, shares * 3))
    assert results == list(map(used.predict, shares)) * 3


def test_the_server_gives_the_records_of_predict_and_refuses_what_it_must(trained):
    model = load(trained.bundle)
    with TestClient(create_app({"one": model})) as client:
        assert client.post("/v1/models/one/predict", json={"inputs": trained.items}).json() == {
            "results": model.predict(trained.items)
        }
        # A task's methods read their items alike, so one takes them all.
        for item in HOSTILE_ITEMS if RECOMMENDED[model.task] == model.method else HOSTILE_ITEMS[::7]:
            answer = client.post("/v1/models/one/predict", content=json.dumps({"inputs": [item]}))
            assert answer.status_code == 200 or (answer.status_code == 422 and "item 1" in answer.json()["detail"])


def test_the_report_has_every_metric_and_a_plot(trained, tmp_path, monkeypatch):
    monkeypatch.setattr("hanlex.eval.bootstrap._RESAMPLES", 50)
    metrics = hanlex("evaluate", trained.run, trained.test, "--json", "--report", tmp_path / "report.html").json()[
        "metrics"
    ]
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f"<td>{name}</td><td>{value:.4f} [" in page for name, value in metrics.items())
    assert "<polyline" in page
    assert "<p>None.</p>" not in page or next(iter(metrics.values())) == 1
    assert "<p>None.</p>" in page or min(metrics.values()) < 1


def test_the_run_and_bundle_describe_themselves(trained):
    config = yaml.safe_load((trained.run / "config.yaml").read_bytes())
    manifest = json.loads((trained.bundle / "manifest.json").read_bytes())
    assert config["method"] == f"{manifest['task']}/{manifest['method']}" == trained.name
    assert config["model"] == manifest["settings"]
    assert config["trainer"]["max_epochs"] == QUICK[1]
    assert manifest["format_version"] == FORMAT_VERSION
    assert bool(manifest["dev_scores"]) == method_class(trained.name).needs_dev
    assert set(manifest["checksums"]) == {path.name for path in trained.bundle.iterdir()} - {
        "manifest.json",
        "README.md",
    }


def test_predict_takes_the_file_that_fit_takes(trained):
    """It gives an answer for each record, and never takes the lines of an annotation for texts."""
    task = TASKS[trained.model.task]
    if task.read_training or trained.shape == "table" or task.weighs_items_together:
        return
    source = example(trained.name, "train")
    found = hanlex("predict", trained.run, source, "--format", "jsonl").records()
    texts = [record["input"] for record in found if record["input"]]
    records = len(trained.model.read(source))
    assert records <= len(texts) <= (records + 1 if trained.shape != "ranking" else 2 * records)
    assert trained.shape == "ranking" or not any("\t" in text for text in texts)


def test_a_missing_value_gets_an_empty_result(trained):
    found = trained.model.predict(pandas.Series([trained.items[0], None, float("nan"), pandas.NA], dtype=object))
    if trained.shape == "table":
        assert found == trained.model.predict([trained.items[0], "", "", ""])
        return
    assert found[0] == approximately(trained.model.predict(trained.items[:1])[0])
    assert [
        result.get("candidates") or result.get("spans") or result.get("sentences") or None for result in found[1:]
    ] == [None] * 3


def test_a_frame_gives_the_results_of_its_rows(trained):
    items = trained.items[:3]
    frame = pandas.DataFrame(items if isinstance(items[0], dict) else {"text": items})
    found, expected = (
        [{name: value for name, value in result.items() if name != "input"} for result in trained.model.predict(given)]
        for given in (frame, items)
    )
    assert found == expected


def test_a_typed_column_holds_all_of_a_result(trained):
    if trained.shape == "table" or TASKS[trained.model.task].weighs_items_together:
        with pytest.raises(HanlexError, match="all its input together"):
            predict_column(trained.model, trained.items, 5)
        return
    rows = predict_column(trained.model, trained.items, 5).to_pylist(maps_as_pydicts="strict")
    for row, expected in zip(rows, trained.expected, strict=True):
        found = {
            name: json.loads(value) if name in ("paths", "trees", "state", "frame") and value else value
            for name, value in row["result"].items()
        }
        for candidate in found.get("candidates", ()):
            candidate["fields"] = json.loads(candidate.get("fields") or "null")
        assert without_nulls(found | {"input": expected["input"]}) == without_nulls(expected)


def without_nulls(value):
    if isinstance(value, dict):
        return {name: without_nulls(part) for name, part in value.items() if part is not None}
    return list(map(without_nulls, value)) if isinstance(value, list) else value
