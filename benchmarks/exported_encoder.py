"""A span task's `transformer` as bundles, against the same weights in plain transformers, on one thread.

python benchmarks/exported_encoder.py RUN TEST

The peer tokenises each text and runs the encoder and the output layer, on sentences sorted by length and in its fastest
size of batch. It has no features, decoding or results to make, which the bundles' times include.
"""

import argparse
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import torch
import transformers
from measure import fastest, percent, use_one_thread

import hanlex
from hanlex.commands.printing import print_table

_TIMED_TEXTS = 100
_BATCHES = 8, 32


def plain_transformers(model: hanlex.Model, folder: Path) -> Callable[[Sequence[str], int], None]:
    network = model.module.network
    network.encoder.model.save_pretrained(folder)
    source = network.encoder.get_extra_state().get("source", model.card.settings["pretrained"])
    transformers.AutoTokenizer.from_pretrained(source).save_pretrained(folder)
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder)
    encoder = transformers.AutoModel.from_pretrained(folder, use_kernels=False)
    output = network.output.weight[:, : encoder.config.hidden_size]

    @torch.inference_mode()
    def tag(texts: Sequence[str], size: int) -> None:
        texts = sorted(texts, key=len)
        for first in range(0, len(texts), size):
            inputs = tokenizer(texts[first : first + size], padding=True, truncation=True, return_tensors="pt")
            (encoder(**inputs).last_hidden_state @ output.T).argmax(2).tolist()

    return tag


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.iterdir()) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run")
    parser.add_argument("test")
    given = parser.parse_args()
    model = hanlex.load(given.run)
    records = model.read(given.test)
    texts = [record.text for record in records[:_TIMED_TEXTS]]
    with tempfile.TemporaryDirectory() as scratch:
        folders = {name: Path(scratch, name) for name in ("transformers", "bundle", "int8 bundle")}
        peer = plain_transformers(model, folders["transformers"])
        bundles = {}
        for name in ("bundle", "int8 bundle"):
            model.export(folders[name], onnx=True, int8="int8" in name)
            bundles[name] = hanlex.load(folders[name], runtime="onnx")
        sizes = {name: megabytes(folder) for name, folder in folders.items()}
    scored = {"transformers": model, **bundles}
    scores = {name: next(iter(one.score(records).metrics.values())) for name, one in scored.items()}
    works = {name: partial(bundle.predict, texts) for name, bundle in bundles.items()}
    seconds = fastest(works | {str(size): partial(peer, texts, size) for size in _BATCHES}, times=2)
    seconds["transformers"] = min(seconds[str(size)] for size in _BATCHES)
    rows = [
        (
            name,
            *percent(scores[name]),
            f"{sum(map(len, texts)) / seconds[name]:,.0f}",
            f"{seconds['transformers'] / seconds[name]:.2f}",
            f"{sizes[name]:.0f}",
        )
        for name in scored
    ]
    print_table([("", "score", "characters/s", "speed-up", "MB"), *rows])


if __name__ == "__main__":
    use_one_thread()
    main()
