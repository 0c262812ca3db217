"""Two processes against one, for each kind of stage. A launch takes seconds, so each pair serves several checks."""

import os
import socket
import subprocess
import sys

import pytest
import torch
from helpers import approximately, example, hanlex, refusal, same_state

from hanlex import HanlexError, fit, load
from hanlex.models.registry import RECOMMENDED
from hanlex.train.processes import is_idle, own_share

TWO = "--trainer.accelerator", "cpu", "--trainer.devices", 2


def both(tmp_path, *args):
    hanlex("fit", *args, "--out", tmp_path / "one")
    hanlex("fit", *args, *TWO, "--out", tmp_path / "two")
    assert "LOCAL_RANK" not in os.environ
    assert sorted(path.name for path in (tmp_path / "two").iterdir()) == ["config.yaml", "logs", "model.ckpt"]
    return load(tmp_path / "one"), load(tmp_path / "two")


def test_each_batch_goes_to_one_process_and_all_take_equally_many_steps():
    shares = [list(own_share(iter(range(11)), rank, 3)) for rank in range(3)]
    assert list(map(len, shares)) == [4, 4, 4]
    assert sorted(batch for share in shares for batch in share if not is_idle(batch)) == list(range(11))


def test_counts_of_a_stream_are_exact_and_l_bfgs_agrees(tmp_path):
    """The file comes in three parts. The tagger counts them, and its segmenter trains by L-BFGS."""
    lines = example("tag", "train").read_text(encoding="utf-8")
    (tmp_path / "train.txt").write_text(lines * (600_000 // len(lines.encode())), encoding="utf-8")
    one, two = both(tmp_path, "--config", "tag/bigram", "--data.train", tmp_path / "train.txt")
    states = [model.module.state_dict() for model in (one, two)]
    counted = [name for name in states[0] if name.startswith(("first_pass.", "contexts."))]
    assert counted
    assert all(torch.equal(states[0][name], states[1][name]) for name in counted)
    weights = [state["tokenizer.analyzer.learned.0.linear.weights"] for state in states]
    assert torch.dist(*weights) < 0.02 * weights[0].norm()


def test_em_is_exact_and_gradient_descent_learns(tmp_path):
    settings = "--model.pronunciations", "null", "--model.epochs", 6, "--model.hidden_size", 24
    one, two = both(tmp_path, "--config", "transliterate", "--data.train", example("transliterate", "train"), *settings)
    assert torch.equal(one.module.aligner.log_probs, two.module.aligner.log_probs)
    assert torch.equal(one.module.joint.ngram.log_probs, two.module.joint.ngram.log_probs)
    accuracies = [model.evaluate(example("transliterate", "train"))["metrics"]["accuracy"] for model in (one, two)]
    assert accuracies[1] > max(accuracies[0] - 0.1, 0.5)


def test_bootstrapping_under_a_launcher(tmp_path):
    """As torchrun or a cluster starts it: a process for each rank, here on two nodes."""
    train = example("ner", "train")
    args = (
        "--config",
        "ner/hmm",
        "--data.train",
        train,
        "--data.unlabelled",
        example("ner", "test"),
        "--model.rounds",
        3,
    )
    hanlex("fit", *args, "--out", tmp_path / "one")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        cluster = {"MASTER_ADDR": "127.0.0.1", "MASTER_PORT": str(probe.getsockname()[1]), "LOCAL_RANK": "0"}
    nodes = [*args, "--trainer.accelerator", "cpu", "--trainer.num_nodes", 2, "--out", tmp_path / "two"]
    command = [sys.executable, "-m", "hanlex", "fit", *map(str, nodes)]
    environment = os.environ | cluster | ({"GLOO_SOCKET_IFNAME": "lo"} if sys.platform == "linux" else {})
    processes = [subprocess.Popen(command, env=environment | {"NODE_RANK": rank}) for rank in "01"]
    try:
        assert [process.wait(180) for process in processes] == [0, 0]
    finally:
        for process in processes:
            process.kill()
    assert same_state(load(tmp_path / "one"), load(tmp_path / "two"))
    assert not same_state(load(tmp_path / "one"), fit("ner/hmm", train))


def test_what_several_processes_cannot_share(tmp_path):
    with pytest.raises(HanlexError, match="give files"):
        fit("classify", [("a", "x"), ("b", "y")], trainer={"accelerator": "cpu", "devices": 2})
    assert "give files" in refusal("fit", "--config", "classify", "--data.train", "-", *TWO, "--out", tmp_path)


@pytest.mark.skipif(not torch.cuda.is_available(), reason="needs a GPU")
@pytest.mark.parametrize("devices", [1, 2])
@pytest.mark.parametrize("task", RECOMMENDED)
def test_on_gpus(task, devices, tmp_path):
    if devices > torch.cuda.device_count():
        pytest.skip("needs two GPUs")
    test, trainer = example(task, "test"), {"accelerator": "gpu", "devices": devices, "max_epochs": 3}
    fit(task, example(task, "train"), out=tmp_path, trainer=trainer)
    on_cpu, on_gpu = (load(tmp_path, device).evaluate(test)["metrics"] for device in ("cpu", "cuda"))
    assert on_gpu == approximately(on_cpu, 0.02)
    assert next(iter(on_gpu.values())) > 0.1
