import io
import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import pytest
import torch
from lightning_fabric.utilities import registry

from hanlex.cli import main
from hanlex.eval.tasks import TASKS
from hanlex.models.runtime.index_runner import IndexRunner
from hanlex.models.saved import open_model
from hanlex.text.sentences import text_of

# Each Trainer looks through all installed packages for plug-ins, which is a sixth of a tiny run's time.
registry.entry_points = cache(registry.entry_points)

ROOT = Path(__file__).resolve().parent.parent
# These tasks read the same files.
SHARED_EXAMPLES = {
    "new-words": "tag",
    "entity-type": "ner",
    "senses": "wsd",
    "collocations": "align",
    "split": "parse",
}
# These stand elsewhere.
OWN_EXAMPLES = {
    ("dialog", "train"): "examples/clinic/services.yaml",
    ("new-words/confirm", "test"): "tests/examples/new-words/test.txt",  # it needs a word that is frequent
    ("answer/causal-paths", "train"): "tests/examples/hownet",
    ("answer/causal-paths", "test"): "tests/examples/causal-paths/test.jsonl",
}


class Outcome(NamedTuple):
    out: str
    err: str

    def json(self):
        return json.loads(self.out)

    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


def example(name, split):
    """For a task, or a method by its full name."""
    task = name.partition("/")[0]
    if own := OWN_EXAMPLES.get((name, split)) or OWN_EXAMPLES.get((task, split)):
        return ROOT / own
    task = SHARED_EXAMPLES.get(task, task)
    (path,) = (ROOT / "tests" / "examples" / task).glob(f"{split}*")
    return path


def example_items(model):
    """The test examples of its task, as `predict` is given them. Those of the span tasks are raw text."""
    task = TASKS[model.task]
    items = [task.item(record) for record in model.read(example(model.card.name, "test"))]
    if task.shape == "spans":
        return [item["text"] if isinstance(item, dict) else text_of(item) for item in items]
    return items


def hanlex(*args, stdin=b"", expect=0):
    """The real command line, in this process to save the seconds that importing torch takes."""
    out, err = io.StringIO(), io.StringIO()
    pipe = io.TextIOWrapper(io.BufferedReader(io.BytesIO(stdin)))
    with redirect_stdout(out), redirect_stderr(err), mock.patch("sys.stdin", pipe):
        try:
            code = main([str(arg) for arg in args])
        except SystemExit as stop:
            code = stop.code
    assert code == expect, err.getvalue()
    return Outcome(out.getvalue(), err.getvalue())


def refusal(*args, stdin=b""):
    """The message for a user's mistake."""
    outcome = hanlex(*args, stdin=stdin, expect=2)
    assert outcome.out == ""
    return outcome.err.splitlines()[-1]


def hanlex_process(*args, **options):
    done = subprocess.run([sys.executable, "-m", "hanlex", *map(str, args)], capture_output=True, **options)
    assert done.returncode == 0, done.stderr.decode()
    return Outcome(done.stdout.decode(), done.stderr.decode())


def hanlex_process_fault(*args):
    """The message for a user's mistake, from a process of its own."""
    done = subprocess.run([sys.executable, "-m", "hanlex", *map(str, args)], capture_output=True, timeout=120)
    assert done.returncode == 2, done.stderr.decode()
    return done.stderr.decode()


@contextmanager
def serving(*args, python=sys.executable, **environment):
    command = [python, "-m", "hanlex", "serve", *map(str, args), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | environment) as process:
        try:
            yield process, re.fullmatch(r"Serving on (http://127\.0\.0\.1:\d+)\n", process.stderr.readline())[1]
        finally:
            process.kill()


def approximately(value, tolerance=1e-4):
    """For results whose scores may differ in the last digits, as sums in another order do."""
    if isinstance(value, dict):
        return {key: approximately(part, tolerance) for key, part in value.items()}
    if isinstance(value, list):
        return [approximately(part, tolerance) for part in value]
    return pytest.approx(value, abs=tolerance) if isinstance(value, float) else value


def same_state(first, second):
    first, second = (
        open_model(own.folder)[1] if isinstance(own, IndexRunner) else own for own in (first.module, second.module)
    )
    if (index := first.index_file()) and index.fingerprint != second.index_file().fingerprint:
        return False
    first, second = first.state_dict(), second.state_dict()
    return first.keys() == second.keys() and all(
        torch.equal(value, second[name]) if torch.is_tensor(value) else value == second[name]
        for name, value in first.items()
    )
