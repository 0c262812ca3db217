"""Programs written against a release keep working, and its models keep their predictions.

If one of these fails, mend the code or write a migration. Never rewrite the files beside this one.
"""

import json
import shutil
import tarfile
from functools import cache
from pathlib import Path

import pytest
from helpers import approximately, example, same_state
from released.interface import interface

import hanlex
from hanlex.models.card import FORMAT_VERSION
from hanlex.models.registry import METHODS

HERE = Path(__file__).resolve().parent
ARCHIVES = sorted(path.name for path in HERE.glob("format-*.tar.xz"))

pytestmark = pytest.mark.xdist_group("released")


@cache
def methods_in(archive):
    with tarfile.open(HERE / archive) as packed:
        return [name.removesuffix("/expected.json") for name in packed.getnames() if name.endswith("/expected.json")]


def holds(found, expected):
    """What was found, without the fields that have been added since."""
    if isinstance(expected, dict) and isinstance(found, dict):
        return {key: holds(found[key], value) for key, value in expected.items() if key in found}
    if isinstance(expected, list) and isinstance(found, list) and len(found) == len(expected):
        return list(map(holds, found, expected))
    return found


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    for archive in ARCHIVES:
        shutil.unpack_archive(HERE / archive, folder / archive, filter="data")
    return folder


def test_the_interface_is_whole_and_listed():
    listed, now = set((HERE / "interface.txt").read_text(encoding="utf-8").splitlines()), interface()
    assert sorted(listed - now) == [], "these were promised"
    assert sorted(now - listed) == [], "run python tests/released/freeze.py"


def test_every_method_is_frozen_in_this_format():
    assert set(methods_in(f"format-{FORMAT_VERSION}.tar.xz")) == set(METHODS), "run python tests/released/freeze.py"


@pytest.mark.parametrize(("archive", "name"), [(archive, name) for archive in ARCHIVES for name in methods_in(archive)])
def test_saved_models_predict_as_they_did(unpacked, archive, name):
    folder = unpacked / archive / name
    expected = json.loads((folder / "expected.json").read_bytes())
    checkpoint, bundle = hanlex.load(folder / "model.ckpt"), hanlex.load(folder / "bundle")
    for model in (checkpoint, bundle):
        found = json.loads(json.dumps(model.predict(expected["items"], top_k=1)))
        assert holds(found, expected["results"]) == approximately(expected["results"], 2e-3)
    assert bundle.runtime == ("onnx" if any(folder.glob("bundle/*.onnx")) else "torch")
    assert same_state(hanlex.load(folder / "bundle", runtime="torch"), checkpoint)
    assert set(expected["metrics"]) <= set(checkpoint.evaluate(example(name, "test"))["metrics"])


@pytest.mark.parametrize("archive", ARCHIVES)
def test_an_unfinished_run_goes_on(unpacked, archive, caplog):
    folder = unpacked / archive / "unfinished"
    caplog.set_level("INFO", "hanlex")
    model = hanlex.fit("transliterate/joint-ngram", folder / "train.tsv", ckpt_path=folder / "last.ckpt")
    assert "Resuming" in caplog.text
    assert model.predict(["maria"])[0]["output"] == "마리아"


@pytest.mark.parametrize("task", ["chunk", "classify"])
def test_a_pretrained_encoder_of_format_1_keeps_its_results(task, tmp_path):
    """The release trained these on the examples, from a tiny random BERT."""
    pytest.importorskip("transformers")
    shutil.unpack_archive(HERE / "pretrained-format-1.tar.xz", tmp_path, filter="data")
    expected = json.loads((tmp_path / task / "expected.json").read_bytes())
    found = hanlex.load(tmp_path / task / "model.ckpt").predict(expected["items"])
    assert holds(found, expected["results"]) == approximately(expected["results"])


@pytest.mark.parametrize("archive", sorted(path.name for path in HERE.glob("indexes-format-*.tar.xz")))
@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_a_changed_index_keeps_its_results_and_takes_more_changes(archive, method, tmp_path):
    shutil.unpack_archive(HERE / archive, tmp_path, filter="data")
    expected = json.loads((tmp_path / method / "expected.json").read_bytes())
    for name in ("model.ckpt", "bundle"):
        model = hanlex.load(tmp_path / method / name)
        assert holds(model.predict(expected["items"]), expected["results"]) == approximately(expected["results"], 2e-3)
        assert model.add([{"id": "new", "text": "hot coffee"}])["replaced"] == 1
