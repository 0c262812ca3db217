"""Running a bundle in NumPy, and its graphs with onnxruntime. Nothing here imports torch."""

import importlib
import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hanlex.core.batching import batch_by_size
from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.core.results import NO_TABLE, Drawing, Rows
from hanlex.models.weights_file import TABLES, WEIGHTS, arrays_in
from hanlex.text.key_index import Integers

MAIN_GRAPH = "model.onnx"
SPAN_TASKS = ("segment", "tag", "ner", "chunk")  # they share their runner and their graphs

# Each is a module under `hanlex.models`, and a class.
_SPANS = "runtime.span_runners:SpanRunner"
_WITH_GRAPHS = {
    **{f"{task}/{method}": _SPANS for task in SPAN_TASKS for method in ("crf", "neural", "transformer")},
    "classify/linear": "runtime.ranking_runners:LinearRunner",
    "classify/neural": "runtime.ranking_runners:NeuralRunner",
    "classify/transformer": "runtime.ranking_runners:TransformerRunner",
    "transliterate/neural": "runtime.transliteration_runner:TransliterationRunner",
    "transliterate/hybrid": "runtime.transliteration_runner:HybridRunner",
    "analyze/neural": "tasks.analyze.runner:AnalysisRunner",
    "dialog/linear": "tasks.dialog.runner:DialogRunner",
}
_IN_NUMPY = {
    "transliterate/joint-ngram": "runtime.transliteration_runner:JointRunner",
    "hanja/hybrid": "tasks.hanja.runner:HanjaRunner",
}
_RUNNERS = _WITH_GRAPHS | _IN_NUMPY


def has_runner(name: str) -> bool:
    return name in _RUNNERS


def has_graphs(name: str) -> bool:
    return name in _WITH_GRAPHS


def file_name(module_path: str) -> str:
    return f"{module_path}.onnx" if module_path else MAIN_GRAPH


class Saved(NamedTuple):
    """What one module of a method saved, under the names of its `state_dict`."""

    state: Mapping[str, Any]
    graphs: Mapping[str, bytes]
    weights: bytes  # the file that the graphs refer to
    path: str = ""

    @classmethod
    def of(cls, weights: bytes, vocabularies: Mapping[str, Any], graphs: Mapping[str, bytes]) -> "Saved":
        tables = arrays_in(graphs[TABLES]) if TABLES in graphs else {}
        return cls({**arrays_in(weights), **tables, **vocabularies}, graphs, weights)

    def under(self, name: str) -> "Saved":
        return self._replace(path=f"{self.path}.{name}".lstrip("."))

    def value(self, name: str = "_extra_state") -> Any:
        return self.state[self.under(name).path]

    def added(self, lacking: Any) -> Any:
        """The extra state of an `AddedModule`, or `lacking` for a model of an earlier format."""
        return self.state.get(self.under("_extra_state").path, lacking)

    def arrays(self, kind: Any) -> Any:
        """The dataclass that a `Hosted` held."""
        return kind(*(self.value(field.name) for field in fields(kind)))


class Session:
    """It opens on first use, since an analyzer's graph may never be needed."""

    def __init__(self, saved: Saved) -> None:
        self._files = saved.graphs[file_name(saved.path)], saved.weights
        self._lock = threading.Lock()
        self._session: Any = None

    def __call__(self, **inputs: np.ndarray) -> list[np.ndarray]:
        with self._lock:
            if self._session is None:
                self._session = _open(*self._files)
                self._files = b"", b""
        return self._session.run(None, inputs)


class Runner:
    """Predicts as the `Method` that it was exported from."""

    runtime = "onnx"
    folder: Path  # of its bundle

    def __init__(self, name: str, settings: Mapping[str, Any], saved: Saved) -> None:
        self.task = name.partition("/")[0]
        self.settings = settings
        self.runtime = "onnx" if has_graphs(name) else "numpy"
        if file_name(saved.path) in saved.graphs:
            self.session = Session(saved)

    def probes(self) -> list[Any] | None:
        """The items on which `export` compares it with the method, if not the usual sentences."""
        return None

    def result_error(self, expected: Any, exported: Any) -> float | None:
        """How far two results differ, if that is not the largest difference in a candidate's or a span's score."""
        return None

    def predict(self, items: Sequence[Any], top_k: int) -> list[Any]:
        raise NotImplementedError

    def predict_for_scoring(self, items: Sequence[Any], top_k: int) -> list[Any]:
        return self.predict(items, top_k)

    def table(self) -> Rows:
        raise HanlexError(NO_TABLE)

    def drawings(self, rows: Sequence[Any]) -> list[Drawing]:
        return []

    def inference(self) -> AbstractContextManager[Any]:
        return nullcontext()


def open_runner(name: str, settings: Mapping[str, Any], saved: Saved) -> Runner:
    module, _, class_name = _RUNNERS[name].partition(":")
    return getattr(importlib.import_module(f"hanlex.models.{module}"), class_name)(name, settings, saved)


def inner_runners(saved: Saved) -> list[Runner]:
    """Of the methods that an `InnerMethods` held."""
    return [
        open_runner(name, settings, saved.under(str(number))) for number, (name, settings) in enumerate(saved.value())
    ]


class Padded(NamedTuple):
    """Some sequences, out of many that stand end to end."""

    rows: Integers
    lengths: Integers
    places: Integers  # [rows, longest] of their elements; the padding repeats the last
    filled: np.ndarray  # [rows, longest]


def padded_batches(lengths: Integers, budget: int) -> Iterator[Padded]:
    """Of like lengths, without the empty sequences."""
    firsts = lengths.cumsum() - lengths
    for rows in map(np.array, batch_by_size(lengths.tolist(), budget, np.flatnonzero(lengths).tolist())):
        steps = np.arange(lengths[rows[-1]])
        row_lengths = lengths[rows, None]
        yield Padded(
            rows, row_lengths[:, 0], firsts[rows, None] + np.minimum(steps, row_lengths - 1), steps < row_lengths
        )


def _open(graph: bytes, weights: bytes) -> Any:
    library = import_extra("onnxruntime", "onnx", "Running an ONNX graph needs onnxruntime")
    options = library.SessionOptions()
    threads = os.environ.get("OMP_NUM_THREADS", "")
    options.intra_op_num_threads = int(threads) if threads.isdecimal() else 0
    options.log_severity_level = 3
    options.add_session_config_entry("session.intra_op.allow_spinning", "0")  # a server needs the idle cores
    options.enable_mem_pattern = False  # it would remember a plan for every shape ever seen
    if WEIGHTS.encode() in graph:  # the bytes that were checked, whatever has become of the folder since
        options.add_external_initializers_from_files_in_memory([WEIGHTS], [weights], [len(weights)])
    return library.InferenceSession(graph, options, providers=["CPUExecutionProvider"])
