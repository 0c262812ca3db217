"""Kills, signals, a full disk, a folder that cannot be written, and a closed pipe."""

import errno
import resource
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from helpers import example, hanlex, refusal, same_state

from hanlex import load

FIT = "fit", "--config", "transliterate/joint-ngram", "--data.train", example("transliterate", "train")
LONG_FIT = *FIT, "--model.alignment_passes", 20


def start(*args, **streams):
    return subprocess.Popen([sys.executable, "-m", "hanlex", *map(str, args)], stderr=subprocess.PIPE, **streams)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@contextmanager
def room_for(size):
    """Writing past it fails, as on a full disk."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_a_run_that_is_stopped_and_killed_again_and_again_ends_as_an_unbroken_one(tmp_path):
    hanlex(*LONG_FIT, "--out", tmp_path / "whole")
    folder, checkpoint = tmp_path / "run", tmp_path / "run" / "last.ckpt"
    for stop, code, message in (
        (signal.SIGINT, 130, "interrupted"),
        (signal.SIGTERM, 143, "terminated"),
        (signal.SIGKILL, -9, ""),
    ):
        before = checkpoint.stat().st_mtime_ns if checkpoint.exists() else None
        process = start(
            *LONG_FIT,
            "--out",
            folder,
            "--resume",
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        )
        written = set()
        while process.poll() is None and not (written and any(folder.glob(".*.part"))) and len(written) < 4:
            written |= {checkpoint.stat().st_mtime_ns} - {before} if checkpoint.exists() else set()
            time.sleep(0.0005)
        process.send_signal(stop)  # while it writes a checkpoint, unless a busy machine has hidden three such moments
        log = process.communicate()[1].decode()
        assert process.returncode == code, log
        assert "Traceback" not in log
        assert not message or (
            log.endswith(f"hanlex: {message}\n") and names(folder) == ["config.yaml", "last.ckpt", "logs"]
        )
    hanlex("fit", "--resume", "--out", folder)
    assert names(folder) == ["config.yaml", "logs", "model.ckpt"]
    assert same_state(load(folder), load(tmp_path / "whole"))


def test_a_run_killed_before_it_began_blocks_nothing(tmp_path):
    (tmp_path / "logs").mkdir()
    (tmp_path / ".config.yaml.0123abcd.part").write_text("meth")
    hanlex(*FIT, "--out", tmp_path)
    assert names(tmp_path) == ["config.yaml", "logs", "model.ckpt"]


def test_a_full_disk_leaves_the_last_good_checkpoint(tmp_path):
    hanlex(*FIT, "--out", tmp_path / "whole")
    with room_for((tmp_path / "whole" / "model.ckpt").stat().st_size - 1000):
        assert "last.ckpt: File too large. Make room" in hanlex(*FIT, "--out", tmp_path / "run", expect=1).err
    assert names(tmp_path / "run") == ["config.yaml", "last.ckpt", "logs"]
    hanlex("fit", "--resume", "--out", tmp_path / "run")
    assert same_state(load(tmp_path / "run"), load(tmp_path / "whole"))


def test_a_full_disk_leaves_an_older_bundle_and_report_whole(run, tmp_path):
    export = "export", run, "--out", tmp_path / "bundle", "--overwrite"
    report = "evaluate", run, example("transliterate", "test"), "--report", tmp_path / "report.html"
    for command in (export, report):
        hanlex(*command)
        before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
        with room_for(1000):
            assert "Make room" in hanlex(*command, expect=1).err
        assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before


def test_a_folder_that_cannot_be_written(run, tmp_path, monkeypatch):
    (tmp_path / "file").write_text("")
    assert "cannot be written" in refusal(*FIT, "--out", tmp_path / "file" / "run")

    def forbid(**_):  # permissions would not stop root
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(tempfile, "TemporaryFile", forbid)
    for command in (FIT, ("export", run)):
        assert "cannot be written (Permission denied)" in refusal(*command, "--out", tmp_path / "out")
    assert names(tmp_path) == ["file"]


def test_a_closed_pipe_ends_quietly(run, tmp_path):
    (tmp_path / "names.txt").write_text("anna\n" * 200_000)
    with start("predict", run, tmp_path / "names.txt", stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == "안나\n".encode()
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_output_to_a_full_disk():
    with Path("/dev/full").open("wb") as full, start("list", stdout=full) as process:
        assert process.wait(60) == 1
        assert process.stderr.read().decode().startswith("hanlex: No space left on device.")
