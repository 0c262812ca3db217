"""`analyze` beside UDPipe 1 and Kiwi. Trained models are kept in the folder, and used again.

Both parsers get the same raw text, and the script of the CoNLL 2018 shared task scores both.
"""

import argparse
import csv
import gzip
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from measure import data_set, fastest, percent, use_one_thread
from runs import train
from udpipe_peer import raw_text_parser, spaced_conllu
from udtools import udeval

import hanlex
from hanlex.commands.printing import print_table
from hanlex.data.formats.conllu_documents import document_lines
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.dependency_trees import PARAGRAPH_END, DependencyTree, paragraphs_of, read_trees
from hanlex.models.analysis.kiwi import kiwi_tokens
from hanlex.text.morphemes import parts_of

Table = Iterator[Sequence[object]]
Parse = Callable[[Sequence[str]], str]  # from paragraphs to CoNLL-U
Morphemes = Callable[[str], Iterable[tuple[int, str, str]]]  # each one's start, form and tag

_WITH_PEER = ("zh-gsd", "ko-gsd", "en-gum")
_METRICS = ("Words", "Sentences", "UPOS", "Lemmas", "UAS", "LAS")
_HAS_STOP = re.compile(r"[.!?。！？]\W*$")


def parsing(folder: Path, split: str) -> Table:
    yield ["set", "system", *_METRICS, "Sentences, in paragraphs", "words/s"]
    for name in _WITH_PEER:
        gold, trees = _gold(name, split)
        systems = {
            "UDPipe 1": raw_text_parser(folder / "udpipe", data_set(name)),
            "neural": _ours(_model(folder, name)),
        }
        texts = [paragraph.text for paragraph in paragraphs_of(trees)]
        seconds = fastest({system: partial(parse, texts) for system, parse in systems.items()}, times=3)
        for system, parse in systems.items():
            speed = sum(len(tree.words) for tree in trees) / seconds[system]
            yield [name, system, *_scores(parse, gold, trees), f"{speed:,.0f}"]


def transformer(folder: Path, split: str) -> Table:
    yield ["set", *_METRICS, "Sentences, in paragraphs"]
    yield ["zh-gsd", *_scores(_ours(_model(folder, "zh-gsd", "transformer")), *_gold("zh-gsd", split))]


def gold_words(folder: Path, split: str) -> Table:
    yield ["set", "UAS", "LAS"]
    for name in (*_WITH_PEER, "ko-kaist"):
        metrics = _model(folder, name).score(_gold(name, split)[1]).metrics
        yield [name, *percent(metrics["uas_gold_words"], metrics["las_gold_words"])]


def morphemes(folder: Path, split: str) -> Table:
    """It needs the ready model ko."""
    systems: dict[str, Morphemes] = {
        "Kiwi alone": lambda text: ((start, form, tag) for start, _, form, tag in kiwi_tokens(text)),
        "ko": partial(_morphemes, hanlex.load("ko")),
        "ko-gsd without Kiwi": partial(_morphemes, _model(folder, "ko-gsd", morphemes="treebank")),
    }
    klue = read_trees(data_set("ko-klue-dp") / f"{split}.conllu.gz", ReadOptions())
    with gzip.open(data_set("ko-ambiguous-forms") / f"{split}.tsv.gz", "rt", encoding="utf-8") as file:
        forms = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    yield ["system", "ko-klue-dp F1", "ko-ambiguous-forms accuracy"]
    for system, find in systems.items():
        right = total = forms_right = 0
        for tree in klue:
            pairs = (
                zip(parts_of(lemma), parts_of(tag), strict=False)
                for lemma, tag in zip(tree.lemmas, tree.xpos, strict=True)
            )
            wanted = Counter(_alike(*pair) for word in pairs for pair in word)
            found = Counter(_alike(form, tag) for _, form, tag in find(tree.text))
            right, total = right + 2 * (wanted & found).total(), total + wanted.total() + found.total()
        for row in forms:
            place = range(int(row["start"]), int(row["start"]) + len(row["form"]))
            analysis = [_alike(*part.rpartition("/")[::2]) for part in row["analysis"].split("+")]
            forms_right += analysis == [_alike(form, tag) for start, form, tag in find(row["text"]) if start in place]
        yield [system, *percent(right / total, forms_right / len(forms))]


def _alike(form: str, tag: str) -> tuple[str, str]:
    """The sets differ in how they spell 았, 었 and 였, and in the kinds of determiner."""
    spelt = re.sub("^[았였]", "었", re.sub("^[아여]", "어", form)) if tag.startswith("E") else form
    return spelt, "MM" if tag.startswith("MM") else tag


def _morphemes(model: hanlex.Model, text: str) -> Iterator[tuple[int, str, str]]:
    for sentence in model.predict([text])[0]["sentences"]:
        yield from (
            (part["start"], part["form"], part["tag"]) for word in sentence["words"] for part in word["morphemes"]
        )


def _model(folder: Path, name: str, method: str = "neural", **settings: str) -> hanlex.Model:
    run = folder / "-".join([name, method, *settings.values()])
    if not (run / "model.ckpt").exists():
        flags = [f"--model.{key}={value}" for key, value in settings.items()]
        dev = f"--data.dev={data_set(name) / 'dev.conllu.gz'}"
        train(f"analyze/{method}", data_set(name) / "train.conllu.gz", run, dev, "--resume", *flags)
    return hanlex.load(run)


def _gold(name: str, split: str) -> tuple[str, list[DependencyTree]]:
    """For ko-gsd, without the sentences that are also in train."""
    blocks = spaced_conllu(data_set(name) / f"{split}.conllu.gz").strip("\n").split("\n\n")
    if name == "ko-gsd":
        seen = {"".join(tree.words) for tree in read_trees(data_set(name) / "train.conllu.gz", ReadOptions())}
        trees = read_trees("\n\n".join(blocks).split("\n"), ReadOptions())
        blocks = [block for block, tree in zip(blocks, trees, strict=True) if "".join(tree.words) not in seen]
    gold = "\n\n".join(blocks) + "\n\n"
    return gold, read_trees(gold.split("\n"), ReadOptions())


def _ours(model: hanlex.Model) -> Parse:
    def parse(texts: Sequence[str]) -> str:
        documents: Any = model.predict(texts)
        return "".join(f"{line}\n" for number, one in enumerate(documents, 1) for line in document_lines(one, number))

    return parse


def _scores(parse: Parse, gold: str, trees: Sequence[DependencyTree]) -> list[str]:
    """With all sentences run together; and last, with a new paragraph after each that has no stop, as a heading has."""
    in_paragraphs = [tree if _HAS_STOP.search(tree.text) else tree._replace(gap=PARAGRAPH_END) for tree in trees]
    scores = []
    for layout in (trees, in_paragraphs):
        found = parse([paragraph.text for paragraph in paragraphs_of(layout)])
        scores.append(udeval.evaluate(*(udeval.load_conllu(io.StringIO(text), "", {}) for text in (gold, found))))
    return percent(*(scores[0][metric].f1 for metric in _METRICS), scores[1]["Sentences"].f1)


if __name__ == "__main__":
    use_one_thread()
    tables = {table.__name__.replace("_", "-"): table for table in (parsing, gold_words, transformer, morphemes)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the trained models")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"any of {', '.join(tables)} (default: all)")
    parser.add_argument("--split", choices=["dev", "test"], default="test", help="what to score (default: test)")
    given = parser.parse_args()
    for table_name in given.tables or tables:
        print_table(list(tables[table_name](given.folder, given.split)))
        print(flush=True)
