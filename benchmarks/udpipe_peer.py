"""UDPipe 1 with its default settings, trained on a treebank's train and dev files. A trained model is kept."""

import gzip
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from ufal import udpipe


def spaced_conllu(path: Path) -> str:
    """The treebank, and for Chinese of version 1, which has no spacing, none but between Latin words and numbers."""
    text = gzip.decompress(path.read_bytes()).decode()
    if "SpaceAfter=No" in text or not path.parent.name.startswith("zh"):
        return text
    blocks = []
    for block in text.strip().split("\n\n"):
        rows = [line.split("\t") for line in block.split("\n")]
        for row, following in zip(rows, [*rows[1:], None], strict=True):
            meeting = row[1][-1] + following[1][0] if following else ""
            row[9] = "_" if meeting.isascii() and meeting.isalnum() else "SpaceAfter=No"
        blocks.append("\n".join(map("\t".join, rows)) + "\n\n")
    return "".join(blocks)


def trained(folder: Path, treebank: Path) -> Path:
    path = folder / f"{treebank.name}.udpipe"
    if path.exists():
        return path
    splits, error = [], udpipe.ProcessingError()
    for split in ("train", "dev"):
        reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
        reader.setText(spaced_conllu(treebank / f"{split}.conllu.gz"))
        while reader.nextSentence(sentence := udpipe.Sentence(), error):
            sentences.append(sentence)
        splits.append(sentences)
    started, default = time.process_time(), udpipe.Trainer.DEFAULT
    model = udpipe.Trainer.train("morphodita_parsito", *splits, default, default, default, error)
    if error.occurred():
        raise RuntimeError(error.message)
    folder.mkdir(parents=True, exist_ok=True)
    path.write_bytes(model)
    print(f"{treebank.name}: UDPipe trained in {time.process_time() - started:.0f} CPU s", flush=True)
    return path


def raw_text_parser(folder: Path, treebank: Path) -> Callable[[Sequence[str]], str]:
    """From paragraphs to CoNLL-U."""
    model = udpipe.Model.load(str(trained(folder, treebank)))

    def parse(paragraphs: Sequence[str]) -> str:
        pipeline = udpipe.Pipeline(model, "tokenize", udpipe.Pipeline.DEFAULT, udpipe.Pipeline.DEFAULT, "conllu")
        return pipeline.process("\n\n".join(paragraphs))

    return parse
