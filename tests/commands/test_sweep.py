import pytest
from helpers import example, hanlex, refusal, same_state

from hanlex import fit, load
from hanlex.commands import sweep

TRAIN, DEV = example("ner", "train"), example("ner", "test")
COMMAND = "sweep", "--config", "ner/crf", "--data.train", TRAIN, "--data.dev", DEV
GRID = "--try", "model.iterations=1,30", "--try", "model.templates=[shape],[word,shape]"


def test_the_best_on_dev_is_kept_and_its_config_repeats_it(tmp_path):
    trials = hanlex(*COMMAND, *GRID, "--out", tmp_path / "run", "--json").json()
    alone = [
        fit("ner/crf", TRAIN, model={"iterations": iterations, "templates": templates})
        for iterations in (1, 30)
        for templates in (["shape"], ["word", "shape"])
    ]
    scores = [model.evaluate(DEV)["metrics"]["f1"] for model in alone]
    assert [trial["metrics"]["f1"] for trial in trials] == scores
    best = scores.index(max(scores))
    assert best and [trial["best"] for trial in trials].index(True) == best
    assert same_state(load(tmp_path / "run"), alone[best])
    assert same_state(fit(tmp_path / "run" / "config.yaml"), alone[best])
    assert list(tmp_path.rglob("*.ckpt")) == [tmp_path / "run" / "model.ckpt"]


def test_a_stopped_sweep_goes_on(tmp_path, monkeypatch):
    command, calls, real = (*COMMAND, *GRID, "--trials", 3, "--out", tmp_path), [], sweep.fit

    def stopping(args):
        calls.append(args)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return real(args)

    monkeypatch.setattr(sweep, "fit", stopping)
    hanlex(*command, expect=130)
    assert "--resume" in refusal(*command)
    assert "other options" in refusal(*command, "--resume", "--model.cutoff=2")
    assert hanlex(*command, "--resume").out.count("kept") == 1
    assert len(calls) == 4 and calls[3] == calls[2]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ((*COMMAND, "--try", "model.iterations=5,many"), "many"),
        ((*COMMAND, "--try", "model.colour=1,2"), "colour"),
        ((*COMMAND, "--try", "model.iterations"), "with its values"),
        ((*COMMAND[:-2], *GRID), "--data.dev"),
    ],
)
def test_mistakes_are_refused_before_any_training(args, message, tmp_path):
    assert message in refusal(*args, "--out", tmp_path / "run")
    assert not (tmp_path / "run").exists()
