"""Writes what test_promises.py holds later versions to. Run it before a release: python tests/released/freeze.py

It only ever adds. The interface gains its new lines, and this format version's archive gains the methods that it lacks.
"""

import json
import os
import shutil
import sys
import tarfile
import tempfile
from contextlib import chdir
from itertools import permutations
from pathlib import Path
from unittest import mock

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))

from encoders import tiny_encoder_settings, write_encoder  # noqa: E402
from helpers import ROOT, example, example_items  # noqa: E402
from released.interface import interface  # noqa: E402

import hanlex  # noqa: E402
from hanlex.models.card import FORMAT_VERSION  # noqa: E402
from hanlex.models.registry import METHODS, method_class  # noqa: E402
from hanlex.train.run import Run  # noqa: E402

UNFINISHED, UNFINISHED_METHOD = "unfinished", "transliterate/joint-ngram"
# Nothing but the project's own examples goes in, and the networks are tiny.
SETTINGS = {
    "pronunciations": "tests/examples/pronunciations.dict",
    "hownet": "tests/examples/hownet",
    "sumo": "tests/examples/sumo",
    **dict.fromkeys(("embedding_size", "hidden_size", "decoder_size", "tagger_size", "arc_size", "relation_size"), 8),
}
INDEXED_WORDS = ("wine", "tea", "milk", "coffee", "bread", "rice", "salt", "fish", "apples", "학교에서", "北京")
QUIET = {"enable_progress_bar": False}


def freeze(name, folder):
    settings = {
        key: value for key, value in SETTINGS.items() if key in method_class(name).Settings.__dataclass_fields__
    }
    without_wordnet = mock.patch(
        "hanlex.models.tasks.dialog.domain_ontology.has_wordnet", lambda: False
    )  # which it would copy from
    with tempfile.TemporaryDirectory() as run, tempfile.TemporaryDirectory(dir=".") as encoder, without_wordnet:
        if tiny := tiny_encoder_settings(name, Path(encoder).name):
            write_encoder(encoder)
            settings |= tiny
        model = hanlex.fit(name, example(name, "train").relative_to(ROOT), out=run, model=settings, trainer=QUIET)
        model.export(folder / "bundle")
        shutil.copy(Path(run, "model.ckpt"), folder)
    items, model = example_items(model), hanlex.load(folder / "model.ckpt")
    metrics = list(model.evaluate(example(name, "test"))["metrics"])
    expected = {"items": items, "results": model.predict(items, top_k=1), "metrics": metrics}
    (folder / "expected.json").write_text(json.dumps(expected, ensure_ascii=False), encoding="utf-8")


def freeze_unfinished(folder):
    """A run that stopped after its first stage, with its training file."""
    folder.mkdir()
    train, fit_stage, done = shutil.copy(example(UNFINISHED_METHOD, "train"), folder), Run._fit_stage, []

    def first_only(run, stage):
        if done:
            raise KeyboardInterrupt
        done.append(fit_stage(run, stage))

    with tempfile.TemporaryDirectory() as run, mock.patch.object(Run, "_fit_stage", first_only):
        try:
            hanlex.fit(UNFINISHED_METHOD, train, out=run, trainer=QUIET)
        except KeyboardInterrupt:
            shutil.copy(Path(run, "last.ckpt"), folder)


def freeze_changed_indexes(archive):
    """With a dictionary, topics, fields and a log of changes."""
    documents = [
        {"id": number, "title": f"Note {number}", "text": f"{first} and {second}.", "year": 2000 + number % 9}
        for number, (first, second) in enumerate(permutations(INDEXED_WORDS, 2))
    ]
    with tempfile.TemporaryDirectory() as scratch, tarfile.open(archive, "w:xz") as packed, chdir(scratch):
        Path("pairs.tsv").write_text("포도주\twine\n홍차\ttea\n우유\tmilk\n", encoding="utf-8")
        for method in ("bm25", "hybrid"):
            model = hanlex.fit(
                f"search/{method}", documents, out="run", overwrite=True, model={"dictionary": "pairs.tsv"}
            )
            model.export(Path(method, "bundle"))
            shutil.copy("run/model.ckpt", method)
            for path in ("model.ckpt", "bundle"):
                model = hanlex.load(Path(method, path))
                model.add([{"id": 0, "text": "WHO on C++ and tea"}, {"id": "new", "text": "iced coffee", "year": 2030}])
                model.delete([1])
            items = ["WHO", "c++ wine", '"tea and milk"', "학교", "홍차", {"text": "coffee", "filter": {"year": 2030}}]
            expected = {"items": items, "results": model.predict(items)}
            Path(method, "expected.json").write_text(json.dumps(expected, ensure_ascii=False), encoding="utf-8")
            packed.add(method, filter=anonymous)


def anonymous(member):
    return member.replace(mtime=0, uid=0, gid=0, uname="", gname="", deep=False)


def main():
    os.chdir(ROOT)
    os.environ.pop("HANLEX_DATA", None)
    listing, archive = HERE / "interface.txt", HERE / f"format-{FORMAT_VERSION}.tar.xz"
    lines = interface() | set(listing.read_text(encoding="utf-8").splitlines() if listing.exists() else ())
    listing.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
    if not (indexes := HERE / f"indexes-format-{FORMAT_VERSION}.tar.xz").exists():
        freeze_changed_indexes(indexes)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        if archive.exists():
            shutil.unpack_archive(archive, folder, filter="data")
        for name in METHODS:
            if not (folder / name).exists():
                freeze(name, folder / name)
        if not (folder / UNFINISHED).exists():
            freeze_unfinished(folder / UNFINISHED)
        with tarfile.open(archive, "w:xz") as packed:
            for path in sorted(folder.iterdir()):
                packed.add(path, path.name, filter=anonymous)


if __name__ == "__main__":
    main()
