"""Word alignment beside eflomal, and the bilingual papers.

python benchmarks/bilingual.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from measure import Measured, data_set, json_lines, percent, run, write_lines
from runs import Runs, Table, print_tables, scores

import hanlex
from hanlex.core.results import ranking
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.parallel import Parallel, read_parallel
from hanlex.eval.tasks.align import count_links, summarize_links


def _files() -> tuple[Path, str]:
    return data_set("align-en-zh") / "test.tsv.gz", f"--data.unlabelled={data_set('parallel-en-zh')}"


def write_tokens(model: hanlex.Model, pairs: Sequence[Parallel], folder: Path) -> Path:
    cut = model.predict([pair.item for pair in pairs])
    lines = (
        f"{' '.join(sentence['source_words'])} ||| {' '.join(sentence['target_words'])}".lower() for sentence in cut
    )
    return write_lines(folder / "tokens", lines)


def run_eflomal(tokens: Path) -> tuple[Measured, list[str]]:
    """Also the links of its two directions."""
    forward, reverse = tokens.with_name("forward"), tokens.with_name("reverse")
    measured = run([Path(sys.executable).with_name("eflomal-align"), "-i", tokens, "-f", forward, "-r", reverse], 1)
    return measured, [forward.read_text(), reverse.read_text()]


def eflomal(fit: Runs) -> Table:
    """Each is one command on one thread, from the same tokens to the links of all pairs."""
    test, _ = _files()
    gold, more = (read_parallel(path, ReadOptions()) for path in (test, data_set("parallel-en-zh")))
    tokens = write_tokens(hanlex.load(fit("align/ibm1", test)), [*gold, *more], fit.folder)

    def errors(lines: str) -> list[str]:
        aligned = zip(gold, lines.splitlines(), strict=False)
        counts = [count_links(pair, ranking(pair.item, [(line, 1.0)])) for pair, line in aligned]
        return percent(*list(summarize_links(np.sum(counts, 0)).values())[1:])

    yield ["system", "error rate", "precision", "recall", "s", "peak MB"]
    peer, directions = run_eflomal(tokens)
    for name, links in zip(("eflomal, forward", "eflomal, reverse"), directions, strict=True):
        yield [name, *errors(links), f"{peer.seconds:.0f}", f"{peer.peak_megabytes:.0f}"]
    ours = run([sys.executable, "-m", "hanlex", "run", "align", tokens, "--format=pharaoh"], 1)
    yield ["hmm", *errors(ours.output), f"{ours.seconds:.0f}", f"{ours.peak_megabytes:.0f}"]


def aligners(fit: Runs) -> Table:
    test, more = _files()
    yield ["system", "error rate", "precision", "recall"]
    for method in ("ibm1", "ibm2"):
        yield [method, *scores(fit(f"align/{method}", test, more), test)[1:]]
    terms = data_set("terms-en-ko")
    yield [
        "constituents",
        *scores(fit("align/constituents", terms / "medical.tsv.gz"), terms / "computing-links.jsonl.gz")[1:],
    ]


def collocations(fit: Runs) -> Table:
    test, more = _files()
    yield ["patterns", "precision", "links covered", "first pass only: precision", "links covered"]
    for name, settings in (("default", {}), ("CC-CEDICT's", {"dictionary": data_set("dict-zh-en") / "pairs.tsv.gz"})):
        model = fit("collocations", test, more, **settings)
        yield [name, *scores(model, test), *scores(model, test, second_pass=False)]


def term_translation(fit: Runs) -> Table:
    folder = data_set("snippets-en-zh")
    test, paper = folder / f"{fit.split}.tsv.gz", fit("translate-term/combined", folder / "corpus.jsonl.gz")
    yield ["system", "top-1", "top-3", "top-5", "coverage"]
    yield ["chi-square, or fast", *scores(paper, test, mode="fast")]
    yield ["context vectors", *scores(paper, test, chi_square=0)]
    yield ["combined, smart", *scores(paper, test)]
    yield ["nearby", *scores(fit("translate-term", folder / "corpus.jsonl.gz"), test)]


def senses_as_translations(split: str) -> list[dict[str, Any]]:
    """Of the verbs and adjectives of both Senseval samples."""
    return [
        row | {"lemma": f"{row['lemma']}{index}"}
        for index, number in enumerate((2, 3))
        for row in json_lines(data_set(f"wsd-senseval{number}-lexical-sample") / f"{split}.jsonl.gz")
        if row["pos"] in "va"
    ]


def selection(fit: Runs) -> Table:
    korean, corpus = data_set("verb-translation-en-ko"), json_lines(data_set("raw-english-oanc") / "corpus.jsonl.gz")
    train, test = map(senses_as_translations, ("train", "test"))
    yield ["space", "k", "Senseval", "verb-object", "subject-verb", "adjective-noun", "Korean"]
    for method in ("dictionary", "lsa", "plsa"):
        examples = [*train, *hanlex.fit("select-translation/dictionary", train[:1]).read(korean / "train.tsv.gz")]
        records = [
            example if isinstance(example, dict) else example.given | {"translation": example.translations}
            for example in examples
        ]
        model = hanlex.fit(
            f"select-translation/{method}", records, unlabelled=corpus, trainer={"enable_progress_bar": False}
        )
        for neighbours in (1, 5, 10)[: 1 if method == "dictionary" else 3]:
            model.module.adjust({"neighbours": neighbours})
            scores, smoke = (list(model.evaluate(path)["metrics"].values()) for path in (test, korean / "test.tsv.gz"))
            yield [method, neighbours, *percent(*scores, smoke[0])]


if __name__ == "__main__":
    print_tables(__doc__, eflomal, aligners, collocations, term_translation, selection)
