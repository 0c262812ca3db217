import csv
import re

import pytest
import torch
import yaml
from helpers import ROOT, example, hanlex, refusal, same_state

from hanlex import fit, load
from hanlex.cli import main
from hanlex.train import run as run_module

TRAIN = "--data.train", example("transliterate", "train")
NGRAM = "--config", "transliterate/joint-ngram", *TRAIN
TINY = {"hidden_size": 16, "decoder_size": 8, "pronunciations": None, "alignment_passes": 3, "epochs": 3}
HYBRID = "--config", "transliterate", *TRAIN, *(f"--model.{name}={value or 'null'}" for name, value in TINY.items())


def logged(folder, stage, column):
    with next((folder / "logs" / stage).rglob("metrics.csv")).open() as file:
        return [float(row[column]) for row in csv.DictReader(file) if row[column]]


@pytest.fixture(scope="module")
def hybrid(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hybrid") / "run"
    return folder, hanlex("fit", *HYBRID, "--out", folder)


def interrupt(monkeypatch, folder, after):
    """Stop a run just after its checkpoint number `after` is written."""
    write, written = run_module.write_checkpoint, []

    def write_then_stop(*args):
        written.append(write(*args))
        if len(written) == after:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(run_module, "write_checkpoint", write_then_stop)
        hanlex("fit", *HYBRID, "--out", folder, expect=130)


def test_a_run_shows_progress_and_logs_each_stage(hybrid):
    folder, outcome = hybrid
    assert "dev accuracy" in outcome.out and "%|" not in outcome.out
    assert all(
        re.search(rf"{stage}: \d+ of \d+ batches", outcome.err)
        for stage in ("alignment", "n-gram", "network", "weights")
    )
    assert "Warning" not in outcome.err
    likelihoods = logged(folder, "alignment", "log_likelihood")
    assert len(likelihoods) == 3 and likelihoods == sorted(likelihoods)
    assert len(logged(folder, "network", "dev_score")) == 3
    assert sorted(path.name for path in folder.iterdir()) == ["config.yaml", "logs", "model.ckpt"]


# Within EM, after it, after counting, twice within descent, after it, within L-BFGS, after it.
@pytest.mark.parametrize("after", [1, 3, 4, 5, 6, 7, 8, 9])
def test_an_interrupted_run_resumes_to_the_same_model(hybrid, tmp_path, monkeypatch, after):
    interrupt(monkeypatch, tmp_path, after)
    assert "unfinished" in refusal("predict", tmp_path)
    assert "--resume" in refusal("fit", *HYBRID, "--out", tmp_path)
    resumed = hanlex("fit", "--resume", "--out", tmp_path)
    assert ("alignment:" in resumed.err) == (after < 3)
    assert same_state(load(tmp_path), load(hybrid[0]))


@pytest.mark.parametrize(
    "options",
    [
        ("transliterate/correspondence", f"--model.pronunciations={ROOT / 'tests/examples/pronunciations.dict'}"),
        ("ner/maxent",),
        ("chunk/rules-memory", "--model.system=learner", "--model.learner=maxent"),
        ("search/answer-set",),
        ("ner/crf", "--model.analyzer=learned"),
    ],
    ids=lambda options: options[0],
)
def test_a_run_that_is_stopped_at_every_checkpoint_ends_as_an_unbroken_one(options, tmp_path, monkeypatch):
    command = "fit", "--config", *options, "--model.iterations=22", "--data.train", example(options[0], "train")
    hanlex(*command, "--out", tmp_path / "whole")
    write = run_module.write_checkpoint

    def write_then_stop(path, *content):
        write(path, *content)
        if path.name == "last.ckpt":
            raise KeyboardInterrupt

    monkeypatch.setattr(run_module, "write_checkpoint", write_then_stop)
    hanlex(*command, "--out", tmp_path / "broken", expect=130)
    while main(["fit", "--resume", "--out", str(tmp_path / "broken")]) == 130:
        pass
    assert same_state(load(tmp_path / "broken"), load(tmp_path / "whole"))


def test_resuming_needs_the_same_settings_and_data(hybrid, tmp_path, monkeypatch):
    interrupt(monkeypatch, tmp_path / "run", 5)
    resume = "fit", *HYBRID, "--out", tmp_path / "other", "--ckpt_path", tmp_path / "run" / "last.ckpt"
    assert "its order is not" in refusal(*resume, "--model.order", 3)
    assert "its data is not" in refusal(*resume, "--data.train", example("transliterate", "test"))
    hanlex(*resume)
    assert same_state(load(tmp_path / "other"), load(hybrid[0]))


def test_the_saved_config_repeats_the_run_and_another_seed_does_not(hybrid, tmp_path):
    hanlex("fit", "--config", hybrid[0] / "config.yaml", "--out", tmp_path / "same")
    assert same_state(load(tmp_path / "same"), load(hybrid[0]))
    other = fit(hybrid[0] / "config.yaml", seed_everything=1)
    assert not same_state(other, load(hybrid[0]))


def test_training_stops_early_and_keeps_the_best_epoch(tmp_path):
    dev = example("transliterate", "test")
    model = fit("transliterate/neural", TRAIN[1], dev, tmp_path, model=TINY | {"epochs": 60, "patience": 2})
    scores = logged(tmp_path, "network", "dev_score")
    assert len(scores) < 60 and scores[-3] == max(scores) > scores[-1]
    stage = next(one for one in model.module.stages(model.read(TRAIN[1]), model.read(dev)) if one.name == "network")
    with torch.no_grad():
        right, total = map(sum, zip(*map(stage.dev_score, stage.dev_batches()), strict=True))
    assert (right / total).item() == pytest.approx(max(scores))


def test_limits_on_training_leave_the_counting_stages_whole(hybrid, tmp_path):
    hanlex("fit", *HYBRID, "--out", tmp_path, "--trainer.max_steps", 2, "--trainer.limit_train_batches", 0.5)
    assert torch.equal(load(tmp_path).module.joint.ngram.log_probs, load(hybrid[0]).module.joint.ngram.log_probs)
    assert not same_state(load(tmp_path), load(hybrid[0]))


def test_callbacks_that_watch_dev_apply_to_gradient_descent(tmp_path):
    stopping = {"monitor": "dev_score", "mode": "max", "stopping_threshold": 0.0}
    callbacks = [{"class_path": "pytorch_lightning.callbacks.EarlyStopping", "init_args": stopping}]
    fit("transliterate", TRAIN[1], out=tmp_path, model=TINY, trainer={"callbacks": callbacks})
    assert len(logged(tmp_path, "network", "dev_score")) == 1
    assert len(logged(tmp_path, "alignment", "log_likelihood")) == 3


def test_a_config_file_changes_only_what_it_names_and_flags_win(tmp_path):
    config = {"method": "transliterate/joint-ngram", "model": {"order": 3, "beam": 5}}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(config))
    hanlex("fit", "--model.beam", 6, "--config", tmp_path / "own.yaml", *TRAIN, "--out", tmp_path / "run")
    settings = load(tmp_path / "run").card.settings
    assert (settings["order"], settings["beam"], settings["max_source"]) == (3, 6, 4)


def test_nothing_is_overwritten_unasked(tmp_path):
    run = tmp_path / "run"
    hanlex("fit", *NGRAM, "--out", run)
    assert "--overwrite" in refusal("fit", *NGRAM, "--out", run)
    assert "no such file" in refusal("fit", *NGRAM, "--data.train", "absent", "--out", run, "--overwrite")
    (tmp_path / "digits.tsv").write_text("source\ttarget\n1\t2\n")
    refusal("fit", *NGRAM, "--data.train", tmp_path / "digits.tsv", "--out", run, "--overwrite")
    assert load(run).card.settings["order"] != 2
    hanlex("fit", *NGRAM, "--out", run, "--overwrite", "--model.order", 2)
    assert load(run).card.settings["order"] == 2
    assert "not a hanlex run" in refusal("fit", *NGRAM, "--out", tmp_path, "--overwrite")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (TRAIN, "No method is named"),
        (("--config", "transliterate/hybird", *TRAIN), "Did you mean transliterate/hybrid?"),
        (("--config", "absent.yaml", *TRAIN), "absent.yaml: cannot be read"),
        (NGRAM[:2], "--data.train"),
        ((*NGRAM, "--model.order", 0), "--model.order is 0"),
        ((*NGRAM, "--model.order", "many"), "model.order"),
        ((*NGRAM, "--model.ordre", 3), "model.ordre"),
        ((*NGRAM, "--trainer.accelerator", "abacus"), "abacus"),
        ((*NGRAM, "--trainer.strategy", "fsdp"), "--trainer.strategy"),
    ],
)
def test_a_mistake_gets_one_message_and_leaves_nothing(tmp_path, args, message):
    assert message in refusal("fit", *args, "--out", tmp_path / "run")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("task", ["transliterate", "ner", "classify"])
def test_mixed_precision_trains_on_a_cpu(task, tmp_path):
    options = "--trainer.precision", "bf16-mixed", "--trainer.max_epochs", 1, "--out", tmp_path / "run"
    options += ("--model.pronunciations=null",) * (task == "transliterate")
    hanlex("fit", "--config", f"{task}/neural", "--data.train", example(task, "train"), *options)
    assert hanlex("predict", tmp_path / "run", "--text", "Anna").out.strip()
