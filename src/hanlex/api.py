"""`hanlex.load` and `hanlex.fit`. Torch and Lightning are imported only once they are needed."""

import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from hanlex.data.errors import HanlexError
from hanlex.data.files import PathLike
from hanlex.data.reading.formats import Source
from hanlex.model import Model


def load(model: PathLike, device: str = "cpu", **settings: Any) -> Model:
    """Open a run folder, a `.ckpt` file or a bundle, on a torch device such as "cpu" or "cuda:0".

    `settings` change those of the method's settings that need no new training.
    """
    from hanlex.models.saved import open_model

    card, method = open_model(Path(model))
    method.adjust({name: os.fspath(value) if isinstance(value, Path) else value for name, value in settings.items()})
    card = replace(card, settings=asdict(method.settings))
    try:
        return Model(card, method.to(device))
    except (RuntimeError, AssertionError) as error:  # torch asserts when it was built without the device
        raise HanlexError(f"The device {device} cannot be used ({error}). Choose another, such as cpu.") from None


def fit(
    config: PathLike,
    train: Source | None = None,
    dev: Source | None = None,
    out: PathLike | None = None,
    unlabelled: Source | None = None,
    **options: Any,
) -> Model:
    """Train a model, as `hanlex fit` does.

    `config` is TASK, TASK/METHOD or a YAML file. `train`, `dev` and `unlabelled` are files, or records in
    memory. Without `out` no run folder is kept. `options` are the command's other flags:
    `model={"order": 6}`, `trainer={"accelerator": "gpu"}`, `seed_everything=1`, `resume=True`.
    """
    from hanlex.train import cli

    records: dict[str, Source] = {}
    flags = list(_flags(options))
    for name, source in (("train", train), ("dev", dev), ("unlabelled", unlabelled)):
        if isinstance(source, str | os.PathLike):
            flags.append(f"--data.{name}={source}")
        elif source is not None:
            records[name] = source
    with tempfile.TemporaryDirectory() as scratch:
        run = cli.fit([f"--config={config}", f"--out={out or scratch}", *flags], **records)
    return Model(run.card, run.method)


def _flags(options: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for name, value in options.items():
        if isinstance(value, Mapping) and not prefix:
            yield from _flags(value, f"{name}.")
        elif name in ("overwrite", "resume"):
            yield from [f"--{name}"] if value else []
        else:
            text = value if isinstance(value, str | os.PathLike) else json.dumps(value, default=os.fspath)
            yield f"--{prefix}{name}={text}"
