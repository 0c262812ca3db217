import os
from pathlib import Path

import pytest
import torch
from helpers import example, hanlex

torch.set_num_threads(1)  # the tests run in several processes, on models too small to gain from threads
os.environ["OMP_NUM_THREADS"] = "1"


@pytest.fixture(scope="session")
def data_sets():
    if not os.environ.get("HANLEX_DATA"):
        pytest.skip("HANLEX_DATA is not set")

    def find(name):
        folder = Path(os.environ["HANLEX_DATA"], name)
        if not folder.is_dir():
            pytest.skip(f"HANLEX_DATA has no {name}")
        return folder

    return find


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """A quickly trained run, for tests that only read it."""
    folder = tmp_path_factory.mktemp("shared") / "run"
    files = "--data.train", example("transliterate", "train"), "--data.dev", example("transliterate", "test")
    hanlex("fit", "--config", "transliterate/joint-ngram", *files, "--out", folder)
    return folder
