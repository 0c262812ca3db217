import csv
from unittest import mock

import pytest
import torch
from helpers import example, hanlex, refusal, same_state
from pytorch_lightning.accelerators import MPSAccelerator

from hanlex import fit, load
from hanlex.train.stage_modules import DescentModule

TRAIN = example("ner", "train")
NEURAL = "fit", "--config", "ner/neural", "--model.epochs=2", "--data.train", TRAIN


def callback(name, **options):
    return {"callbacks": [{"class_path": f"pytorch_lightning.callbacks.{name}", "init_args": options}]}


def logged(run, stage, name):
    with (run / "logs" / stage / "version_0" / "metrics.csv").open() as file:
        return [float(row[name]) for row in csv.DictReader(file) if row[name]]


def test_a_timer_ends_gradient_descent_and_leaves_other_stages_whole(tmp_path, caplog):
    caplog.set_level("INFO", "hanlex")
    timer = callback("Timer", duration={"milliseconds": 1}, interval="epoch")
    fit("ner/neural", TRAIN, out=tmp_path, trainer=timer)
    assert len(logged(tmp_path, "network", "dev_score")) == 1
    settings = {"iterations": 60}
    assert same_state(fit("ner/crf", TRAIN, model=settings, trainer=timer), fit("ner/crf", TRAIN, model=settings))
    assert "runs without Timer" in caplog.text


def test_the_rate_decays_fully_under_a_schedule_of_accumulation(monkeypatch):
    ends, on_train_end = [], DescentModule.on_train_end

    def record(module):
        ends.append((module.global_step, module.trainer.num_training_batches, module.lr_schedulers().get_last_lr()))
        on_train_end(module)

    monkeypatch.setattr(DescentModule, "on_train_end", record)
    schedule = callback("GradientAccumulationScheduler", scheduling={1: 4})
    fit("ner/neural", TRAIN, model={"epochs": 2, "analyzer": "learned"}, trainer=schedule)
    ((steps, batches, rates),) = ends
    assert (steps, rates) == (batches + (batches + 3) // 4, [0])


@pytest.mark.parametrize(("config", "setting"), [("ner/neural", "epochs"), ("ner/crf", "iterations")])
def test_tensorboard_gets_every_iteration_and_the_settings(tmp_path, config, setting):
    events = pytest.importorskip("tensorboard.backend.event_processing.event_accumulator")
    hanlex("fit", "--config", config, f"--model.{setting}=5", "--tensorboard", "--data.train", TRAIN, "--out", tmp_path)
    (folder,) = (tmp_path / "logs" / "tensorboard").glob("*/version_0")
    board = events.EventAccumulator(str(folder)).Reload()
    losses = board.Scalars("iteration_loss")
    assert [loss.step for loss in losses] == list(range(len(losses)))
    assert len(losses) >= 5
    assert losses[-1].value < losses[0].value
    assert setting.encode() in board.PluginTagToContent("hparams")["_hparams_/session_start_info"]
    if config == "ner/neural":
        scores = [score.value for score in board.Scalars("dev_score")]
        assert scores == pytest.approx(logged(tmp_path, "network", "dev_score"))


@pytest.mark.parametrize("precision", ["bf16-true", "64-true"])
def test_a_precision_that_converts_the_model_is_refused(tmp_path, precision):
    assert "bf16-mixed" in refusal(*NEURAL, "--out", tmp_path, "--trainer.precision", precision)


def test_torchrun_without_devices_is_refused_before_anything_is_written(tmp_path, monkeypatch):
    for name, value in {"TORCHELASTIC_RUN_ID": "none", "WORLD_SIZE": "4", "LOCAL_WORLD_SIZE": "2"}.items():
        monkeypatch.setenv(name, value)
    assert "--trainer.devices 2 --trainer.num_nodes 2" in refusal(*NEURAL, "--out", tmp_path / "run")
    assert not (tmp_path / "run").exists()


@pytest.mark.filterwarnings("ignore:GPU available but not used")
def test_auto_leaves_apples_gpu_alone(tmp_path):
    with mock.patch.object(MPSAccelerator, "is_available", return_value=True):
        hanlex(*NEURAL, "--out", tmp_path)
    assert load(tmp_path).module.device == torch.device("cpu")


@pytest.mark.parametrize("accelerator", ["mps", "gpu"])
def test_apples_gpu_is_refused_for_a_method_that_needs_more(tmp_path, accelerator):
    files = "--data.train", example("senses", "train"), "--out", tmp_path / "run"
    with mock.patch.object(MPSAccelerator, "is_available", return_value=True):
        assert "MPS lacks" in refusal("fit", "--config", "senses", *files, "--trainer.accelerator", accelerator)
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize("weights_only", [False, True])
@pytest.mark.parametrize("name", ["ner/neural", "classify/neural", "transliterate/neural", "transliterate/hybrid"])
def test_a_model_checkpoints_file_is_evaluated_and_exported(name, weights_only, tmp_path, small_dictionary):
    files = {
        "dirpath": str(tmp_path / "kept"),
        "filename": "{epoch}",
        "save_top_k": -1,
        "save_weights_only": weights_only,
    }
    kept = callback("ModelCheckpoint", **files)
    settings = {"pronunciations": small_dictionary} if "transliterate" in name else {}
    test = example(name, "test")
    whole = fit(name, example(name, "train"), out=tmp_path / "run", model=settings, trainer=kept | {"max_epochs": 3})
    dev_scores = logged(tmp_path / "run", "network", "dev_score")
    best = tmp_path / "kept" / f"epoch={max(range(3), key=lambda epoch: (dev_scores[epoch], epoch))}.ckpt"
    outcome = hanlex("evaluate", best, test, "--json")
    assert "is the model after epoch" in outcome.err
    scores = outcome.json()["metrics"]
    main, expected = next(iter(whole.evaluate(test)["metrics"].items()))
    assert scores[main] == pytest.approx(expected, abs=0.25 if settings else 0) and scores[main] > 0.1
    hanlex("export", best, "--out", tmp_path / "bundle")
    assert load(tmp_path / "bundle").evaluate(test)["metrics"] == pytest.approx(scores, abs=1e-3)
    if weights_only:
        again = "--config", name, "--data.train", example(name, "train"), "--out", tmp_path / "again"
        assert "only weights" in refusal("fit", *again, "--ckpt_path", best)
