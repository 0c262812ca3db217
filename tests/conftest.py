import os
from pathlib import Path

import pytest
import torch
from encoders import write_encoder
from helpers import example, hanlex

from hanlex.data.resources.cmudict import cmudict

torch.set_num_threads(1)  # the tests run in several processes, on models too small to gain from threads
os.environ["OMP_NUM_THREADS"] = "1"


def pytest_collection_modifyitems(items):
    """The long tests start first, so that no process is left with them at the end."""
    long = {"test_installing", "test_faults", "test_processes", "test_real_data", "test_fit", "test_streaming"}
    items.sort(key=lambda item: item.path.stem not in long)


@pytest.fixture(scope="session", autouse=True)
def _home_of_the_tests(tmp_path_factory):
    """No test sees or changes the user's ready models."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HANLEX_HOME", str(tmp_path_factory.mktemp("home")))
        yield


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


@pytest.fixture(scope="session")
def small_dictionary(tmp_path_factory):
    """A hundredth of CMUdict and the examples' words, since learning from all of it takes most of a test's time."""
    wanted = {"board", "cut", "line", *example("transliterate", "train").read_text(encoding="utf-8").split()}
    entries = [entry for number, entry in enumerate(cmudict().items()) if number % 100 == 0 or entry[0] in wanted]
    path = tmp_path_factory.mktemp("dictionary") / "small.dict"
    path.write_text("".join(f"{word} {' '.join(phonemes)}\n" for word, phonemes in entries), encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def pretrained(tmp_path_factory):
    """The folder of a tiny BERT with random weights."""
    pytest.importorskip("transformers")
    return write_encoder(tmp_path_factory.mktemp("bert"))
