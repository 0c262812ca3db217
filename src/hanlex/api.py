"""`hanlex.load`, `hanlex.fit` and `hanlex.analyze`. Torch and Lightning are imported only once they are needed."""

import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.core.extras import require_torch
from hanlex.core.files import PathLike
from hanlex.core.results import Document
from hanlex.data.formats.file_lists import FileList, as_source
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.data.records.memory_items import checked_items
from hanlex.locating import locate
from hanlex.model import Model
from hanlex.models import bundle
from hanlex.models.card import ModelCard
from hanlex.models.indexing.saved_index import saved_index
from hanlex.models.runtime.runner import Runner, Saved, has_runner, open_runner

RUNTIMES = ("auto", "onnx", "torch")


def load(model: PathLike, device: str = "cpu", runtime: str = "auto", **settings: Any) -> Model:
    """Open a trained model.

    Args:
        model: A run folder, a `.ckpt` file or a bundle; a ready model's name, such as "en-ko"; or a bundle on the
            Hugging Face Hub, as "hf://OWNER/REPO" or "hf://OWNER/REPO@REVISION". A path wins over a name.
        device: A torch device, such as "cpu" or "cuda:0".
        runtime: With "auto", a bundle's ONNX graphs are used where they can be, and a search index needs no torch.
            With "onnx" it is an error if they
            cannot, and with "torch" they never are.
        **settings: Changes to the settings that need no new training, as `--set` makes them.

    Raises:
        HanlexError: If the model is missing, not built or damaged, or a setting cannot be obeyed.

    Example:
        >>> hanlex.fit("transliterate/joint-ngram", [("roma", "로마")]).export("names")
        >>> hanlex.load("names")
        <hanlex.Model transliterate/joint-ngram>
    """
    if runtime not in RUNTIMES:
        raise HanlexError(f"There is no runtime {runtime!r}. Choose {', '.join(RUNTIMES)}.")
    path = locate(model)
    opened = bundle.Bundle(path) if bundle.is_bundle(path) else None
    provenance = opened.provenance if opened else None
    if (
        opened
        and runtime != "torch"
        and (opened.graph_names or (opened.runner_files and runtime == "auto"))
        and has_runner(opened.card.name)
        and device == "cpu"
        and not settings
        and (not opened.graph_names or find_spec("onnxruntime"))
    ):
        opened.card.check_versions(path)
        saved = Saved.of(opened.weights(), opened.vocabularies(), opened.graphs())
        runner = open_runner(opened.card.name, opened.card.settings, saved)
        runner.folder = opened.folder.resolve()
        return Model(opened.card, runner, provenance)
    if runtime == "auto" and device == "cpu" and not settings and (index := _without_torch(path)):
        return Model(*index, provenance)
    if runtime == "onnx":
        raise HanlexError(
            f"{model}: cannot run on onnxruntime. That takes a bundle with a graph, the extra named onnx, the CPU, and "
            "no change of settings. Give those to `hanlex export --onnx` instead."
        )
    require_torch(f"{model}: opening this")
    from hanlex.models.saved import open_model

    card, method = open_model(path)
    method.adjust({name: os.fspath(value) if isinstance(value, Path) else value for name, value in settings.items()})
    card = replace(card, settings=asdict(method.settings))
    try:
        return Model(card, method.to(device), provenance)
    except (RuntimeError, AssertionError, TypeError) as error:  # torch lacks the device, or the device lacks float64
        raise HanlexError(f"The device {device} cannot be used ({error}). Choose another, such as cpu.") from None


def _without_torch(path: Path) -> tuple[ModelCard, Runner] | None:
    if not (saved := saved_index(path)):
        return None
    from hanlex.models.runtime.index_runner import IndexRunner

    if not IndexRunner.can_open(saved):
        return None
    saved.card.check_versions(path)
    runner = IndexRunner(saved)
    runner.folder = path.resolve()
    return saved.card, runner


def fit(
    config: PathLike,
    train: Source | None = None,
    dev: Source | None = None,
    out: PathLike | None = None,
    unlabelled: Source | None = None,
    **options: Any,
) -> Model:
    """Train a model, as `hanlex fit` does.

    Args:
        config: TASK, TASK/METHOD or a YAML file.
        train: The training data: a file, a list of files, a data frame, or records in memory.
        dev: The data on which training stops early and weights are chosen.
        out: The run folder to keep, if any.
        unlabelled: Text without labels, for the methods that learn from it too.
        **options: The command's other flags, such as `model={"order": 6}`, `trainer={"accelerator": "gpu"}`,
            `seed_everything=1` or `resume=True`.

    Raises:
        HanlexError: If the data or an option cannot be used.

    Example:
        >>> hanlex.fit("transliterate/joint-ngram", [("maria", "마리아"), ("roma", "로마")], model={"order": 3})
        <hanlex.Model transliterate/joint-ngram>
    """
    from hanlex.train import cli

    records: dict[str, Source] = {}
    flags = list(_flags(options))
    for name, source in (("train", train), ("dev", dev), ("unlabelled", unlabelled)):
        if isinstance(source := as_source(source), FileList):
            flags.append(f"--data.{name}={json.dumps(list(map(os.fspath, source.paths)))}")
        elif isinstance(source, str | os.PathLike):
            flags.append(f"--data.{name}={source}")
        elif source is not None:
            records[name] = source
    with tempfile.TemporaryDirectory() as scratch:
        run = cli.fit([f"--config={config}", f"--out={out or scratch}", *flags], added=(), **records)
    if out and (saved := saved_index(Path(out))):  # so that changes are kept there
        run.method.use_index(saved.store)
    return Model(run.card, run.method)


def analyze(items: Iterable[object]) -> list[Document]:
    """Find sentences, words or morphemes, and tags, with no model. Each paragraph's script picks the tool.

    Args:
        items: Texts in Korean, Chinese or English; or sentences as lists of words.

    Returns:
        For each item a `Document`, as a model of the task `analyze` gives it, but with no heads or relations.

    Raises:
        HanlexError: If the extra for a language is not installed.

    Example:
        >>> [word["text"] for word in hanlex.analyze(["我们去北京。"])[0]["sentences"][0]["words"]]
        ['我们', '去', '北京', '。']
    """
    from hanlex.models.analysis.plain_analysis import plain_documents
    from hanlex.text.sentences import as_items

    if isinstance(items, str | bytes | dict):
        raise HanlexError("analyze takes a list of items. For a single one, write analyze([text])[0].")
    return plain_documents(as_items(checked_items(items, "analyze", True, ReadOptions())))


def _flags(options: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in options.items():
        if isinstance(value, Mapping) and not prefix:
            yield from _flags(value, f"{name}.")
        elif name in ("overwrite", "resume"):
            yield from [f"--{name}"] if value else []
        else:
            text = value if isinstance(value, str | os.PathLike) else json.dumps(value, default=os.fspath)
            yield f"--{prefix}{name}={text}"
