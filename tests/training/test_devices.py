"""Stages that the contract tests' examples do not reach, on the simulated device; and that device itself."""

from unittest import mock

import pytest
import torch
from devices import second_device
from helpers import example, hanlex, refusal, same_state

from hanlex import fit
from hanlex.models.registry import method_class

NAMES = [("김민수", "PS"), ("이지은", "PS"), ("서울", "LC"), ("부산", "LC")]
TEXT = [f"{name} 교수가 말했다." for name in ("김민수", "이지은", "박서준", "최유진")]
TEXT += [f"{name}에서 살았다." for name in ("서울", "부산", "대전", "광주")]


def test_the_simulated_device_has_a_gpus_rules():
    with second_device() as simulated:
        here, there = torch.ones(2), torch.ones(2, device=simulated.device)
        assert (there * 2)[here.long()].device == simulated.device
        assert (there.cpu() + here).numpy().tolist() == [2, 2]
        for mistake in (lambda: here + there, lambda: here[there.long()], lambda: torch.cat([here, there[:1]])):
            with pytest.raises(RuntimeError, match="two devices"):
                mistake()
        with pytest.raises(TypeError):
            there.numpy()


@pytest.mark.parametrize(
    ("name", "train", "options"),
    [
        ("entity-type/ensemble", NAMES, {"unlabelled": TEXT, "model": {"step": 1}}),
        ("entity-type/ensemble", NAMES, {"unlabelled": TEXT, "model": {"step": 1, "voting": "majority"}}),
        ("ner/hmm", example("ner", "train"), {"unlabelled": TEXT}),
        ("chunk/rules-memory", example("chunk", "train"), {"model": {"system": "learner", "learner": "tree"}}),
        ("classify/linear", example("classify", "train"), {"dev": example("classify", "test")}),
        ("search/hybrid", example("search", "train"), {"dev": example("search", "test")}),
        ("wsd/committee", example("wsd", "train"), {"unlabelled": example("wsd", "test")}),
    ],
)
def test_optional_stages(name, train, options):
    with second_device():
        moved = fit(name, train, trainer={"accelerator": "cpu"}, **options)
    assert same_state(moved, fit(name, train, **options))


def test_the_list_says_which_methods_use_a_gpu():
    rows = {f"{row['task']}/{row['method']}": row["tensors"] for row in hanlex("list", "--json").json()}
    assert (rows["ner/transformer"], rows["isa/rules"]) == (True, False)


def test_an_operator_that_apples_gpu_lacks_is_explained(run):
    lacking = NotImplementedError("The operator 'aten::take' is not currently implemented for the MPS device.")
    with mock.patch.object(method_class("transliterate/joint-ngram"), "search", side_effect=lacking):
        assert "--device cpu" in refusal("predict", run, "--text", "Zanzibar")
