import json
import shutil
from pathlib import Path

import pytest
import torch
from helpers import hanlex, refusal


@pytest.fixture
def bundle(run, tmp_path):
    hanlex("export", run, "--out", tmp_path / "bundle")
    return tmp_path / "bundle"


@pytest.fixture
def checkpoint(run, tmp_path):
    return Path(shutil.copy(run / "model.ckpt", tmp_path))


def truncate(path):
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize("harm", [truncate, flip_a_bit, Path.unlink])
@pytest.mark.parametrize("name", ["manifest.json", "weights.safetensors", "vocabularies.json"])
def test_a_damaged_bundle(bundle, name, harm):
    harm(bundle / name)
    message = refusal("predict", bundle)
    assert "damaged" in message and name in message


@pytest.mark.parametrize("harm", [truncate, flip_a_bit, lambda path: path.write_text("")])
def test_a_damaged_checkpoint(checkpoint, harm):
    harm(checkpoint)
    assert f"{checkpoint}: damaged" in refusal("predict", checkpoint)


@pytest.mark.parametrize(("change", "message"), [({"format_version": 999}, "newer"), ({"method": "neural"}, "altered")])
def test_an_edited_description(bundle, checkpoint, change, message):
    manifest = bundle / "manifest.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | change))
    saved = torch.load(checkpoint)
    torch.save(saved | {"hanlex": saved["hanlex"] | change}, checkpoint)
    assert message in refusal("predict", bundle)
    assert message in refusal("predict", checkpoint)


def test_edited_weights(checkpoint):
    saved = torch.load(checkpoint)
    saved["state_dict"]["joint.ngram.log_probs"][5] += 1
    torch.save(saved, checkpoint)
    assert "altered" in refusal("predict", checkpoint)


def test_loading_runs_no_code_from_the_file(checkpoint, tmp_path):
    class Trap:
        def __reduce__(self):
            return Path.touch, (tmp_path / "sprung",)

    torch.save(torch.load(checkpoint) | {"extra": Trap()}, checkpoint)
    assert "plain tensors" in refusal("predict", checkpoint)
    assert not (tmp_path / "sprung").exists()


def test_things_that_are_no_model(tmp_path):
    torch.save({"weight": torch.zeros(1)}, tmp_path / "other.ckpt")
    assert "not a hanlex model" in refusal("predict", tmp_path / "other.ckpt")
    assert "holds no model" in refusal("predict", tmp_path)
    assert "no such model" in refusal("predict", tmp_path / "absent")


def test_export_replaces_only_a_bundle_and_only_when_asked(run, bundle):
    assert "--overwrite" in refusal("export", run, "--out", bundle)
    assert "not a hanlex bundle" in refusal("export", bundle, "--out", run, "--overwrite")
    hanlex("export", bundle, "--out", bundle, "--overwrite")
    assert hanlex("predict", bundle, "--text", "anna").out == "안나\n"
