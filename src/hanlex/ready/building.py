"""Building a ready model: once, whole or not at all, and going on where an earlier try stopped."""

import gzip
import hashlib
import logging
import os
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from hanlex.api import fit, load
from hanlex.core.errors import HanlexError
from hanlex.core.files import check_writable, remove_leftovers, whole_folder
from hanlex.data.public.catalogue import CATALOGUE
from hanlex.data.public.download import UPSTREAM, check_server, get_data_set
from hanlex.data.public.recipes import recipe_named
from hanlex.data.public.recipes.recipe import Recipe, Training
from hanlex.model import Model
from hanlex.models import bundle
from hanlex.models.card import hanlex_version
from hanlex.models.home import HOME_VARIABLE, home_folder, is_built, model_folder
from hanlex.ready.progress import build_progress, in_minutes
from hanlex.ready.sources import check_packages, download_folder, find_data_set, provenance_of

logger = logging.getLogger(__name__)

_STAMP, _INNER = "inputs.sha256", "inner"

Announce = Callable[[str], None]


def build(name: str, server: str = UPSTREAM, overwrite: bool = False) -> bool:
    """Make sure that the model is built. Returns whether this call built it."""
    check_server(server)
    if is_built(name) and not overwrite:
        return False
    recipe = recipe_named(name)
    check_packages(name, recipe)
    try:
        check_writable(home_folder())
    except HanlexError as error:
        raise HanlexError(f"{error} {HOME_VARIABLE} names the folder for ready models.") from None
    with _lock(f"model-{name}", f"Another process is building {name}. Waiting for it."):
        if is_built(name) and not overwrite:
            return False
        bundle.check_free(model_folder(name), overwrite=True)
        logger.info("Building %s, which takes about %s on two cores.", name, in_minutes(recipe.minutes))
        with build_progress(name, 60 * recipe.minutes) as announce:
            _build(name, recipe, server, announce)
    return True


def _build(name: str, recipe: Recipe, server: str, announce: Announce) -> None:
    data_sets = {data_set: _data_set(data_set, server, announce) for data_set in recipe.data_sets}
    scratch = home_folder() / "building" / name
    prepared, staged = scratch / "data", scratch / "bundle"
    for folder in (prepared, staged):
        shutil.rmtree(folder, ignore_errors=True)
    prepared.mkdir(parents=True)

    announce("preparing the data")
    try:
        training = recipe.prepare(data_sets, prepared)
    except FileNotFoundError as error:
        raise HanlexError(
            f"{error.filename}: no such file, and {name} is built from it. "
            "If it belongs to a data set, remove that set's folder, and the set will be downloaded."
        ) from None
    inner = {}
    for setting, (config, inner_training) in training.inner.items():
        _trained(config, inner_training, scratch / _INNER / setting, prepared, announce)
        inner[setting] = str(scratch / _INNER / setting / "run")
    trained = _trained(
        recipe.config, training._replace(settings={**training.settings, **inner}), scratch, prepared, announce
    )

    announce("writing the model")
    settings = _without_folders(trained.card.settings, [prepared, *data_sets.values(), scratch / _INNER])
    _forget_folders(trained.module, [prepared, *data_sets.values()])
    Model(replace(trained.card, settings=settings), trained.module, provenance_of(name, recipe)).export(staged)
    shutil.rmtree(prepared)
    load(staged).predict([recipe.example])  # it must answer without its training files
    remove_leftovers(model_folder(name))
    with whole_folder(model_folder(name)) as destination:
        shutil.copytree(staged, destination, dirs_exist_ok=True)
    shutil.rmtree(scratch)


def _data_set(name: str, server: str, announce: Announce) -> Path:
    if folder := find_data_set(name):
        return folder
    folder = download_folder(name)
    with _lock(f"data-{name}", f"Another process is downloading {name}. Waiting for it."):
        if not find_data_set(name):
            announce(f"downloading {name}")
            remove_leftovers(folder)
            get_data_set(CATALOGUE[name], folder, server, shows_progress=False)
    return folder


def _trained(config: str, training: Training, scratch: Path, prepared: Path, announce: Announce) -> Model:
    from hanlex.models.checkpoint import FINAL_NAME, PROGRESS_NAME

    run, stamp = scratch / "run", scratch / _STAMP
    options: dict[str, Any] = {"model": training.settings, "trainer": {"enable_progress_bar": False}}
    fingerprint = _fingerprint(config, training, prepared)
    if stamp.is_file() and stamp.read_bytes() == fingerprint:
        try:
            if (run / FINAL_NAME).exists():
                return load(run / FINAL_NAME)
            if (run / PROGRESS_NAME).exists():
                announce("training, from where it stopped")
                return fit(config, training.train, training.dev, run, resume=True, **options)
        except HanlexError as error:
            logger.warning("Starting again, since the earlier training cannot be used: %s", error)
    shutil.rmtree(run, ignore_errors=True)
    scratch.mkdir(parents=True, exist_ok=True)
    stamp.write_bytes(fingerprint)
    announce("training")
    return fit(config, training.train, training.dev, run, **options)


def _fingerprint(config: str, training: Training, prepared: Path) -> bytes:
    """Of all that an unfinished training must share with this one."""
    digest = hashlib.sha256(repr((hanlex_version(), config, training)).encode())
    paths = {training.train, *filter(None, [training.dev]), *prepared.rglob("*")}
    for path in sorted(filter(Path.is_file, paths)):
        content = path.read_bytes()
        digest.update(gzip.decompress(content) if path.suffix == ".gz" else content)  # gzip records the time
    return digest.hexdigest().encode()


def _forget_folders(method: Any, folders: Sequence[Path]) -> None:
    """In the settings of its inner methods, which are saved with it."""
    for module in method.modules():
        for inner in module if hasattr(module, "method_names") else ():
            inner.settings = replace(inner.settings, **_without_folders(asdict(inner.settings), folders))


def _without_folders(setting: Any, folders: Sequence[Path]) -> Any:
    """A setting that names a training file keeps only the file's name."""
    if isinstance(setting, dict):
        return {name: _without_folders(value, folders) for name, value in setting.items()}
    if isinstance(setting, list | tuple):
        return type(setting)(_without_folders(value, folders) for value in setting)
    if not isinstance(setting, str):
        return setting
    for folder in folders:
        # The folder itself keeps its last part, and what is in it its own name.
        setting = re.sub(f"{re.escape(str(folder))}(?=,|$)", folder.name, setting).replace(f"{folder}{os.sep}", "")
    return setting


@contextmanager
def _lock(name: str, waiting_message: str) -> Iterator[None]:
    """The system releases it when its process ends, however that happens."""
    path = home_folder() / "locks" / f"{name}.lock"
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        logger.info("%s", waiting_message)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
