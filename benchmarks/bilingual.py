"""Word alignment beside eflomal, and the bilingual papers.

python benchmarks/bilingual.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from measure import Measured, data_set, percent, run, write_lines
from runs import Runs, Table, print_tables, scores

import hanlex
from hanlex.core.results import ranking
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.pairs import read_pairs, reversed_pairs
from hanlex.data.records.parallel import Parallel, read_parallel
from hanlex.eval.tasks.align import count_links, summarize_links
from hanlex.text.term_keys import term_key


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
    for method in ("transformer", "ibm2", "ibm1"):
        yield [method, *scores(fit(f"align/{method}", test, more), test)[1:]]


def glossaries(fit: Runs) -> Table:
    """The first 200 entries are also written to the current folder, to be judged."""
    yield ["pairs", "entries", "first 200: in the dictionary", "as it has them", "all: in the dictionary", "as it has"]
    for language in ("ko", "zh"):
        rows = hanlex.load(fit("glossary", data_set(f"parallel-en-{language}"))).table()
        write_lines(Path(f"glossary-{language}.tsv"), (f"{row['source']}\t{row['target']}" for row in rows[:200]))
        listed = defaultdict[str, set[str]](set)
        for pair in reversed_pairs(read_pairs(data_set(f"dict-{language}-en") / "pairs.tsv.gz", ReadOptions())):
            listed[term_key(pair.source)].update(map(term_key, pair.targets))
        figures = []
        for part in (rows[:200], rows):
            known = [row for row in part if term_key(row["source"]) in listed]
            right = sum(term_key(row["target"]) in listed[term_key(row["source"])] for row in known)
            figures += [len(known), *percent(right / len(known))]
        yield [f"en-{language}", len(rows), *figures]


def collocations(fit: Runs) -> Table:
    test, more = _files()
    yield ["patterns", "precision", "links covered", "with a second pass: precision", "links covered"]
    for name, settings in (("default", {}), ("CC-CEDICT's", {"dictionary": data_set("dict-zh-en") / "pairs.tsv.gz"})):
        model = fit("collocations", test, more, **settings)
        yield [name, *scores(model, test), *scores(model, test, second_pass=True)]


def term_vocabulary() -> list[str]:
    """CC-CEDICT's words and the glossary's translations. The paper's test terms all had theirs in its query log."""
    words = {pair.source for pair in read_pairs(data_set("dict-zh-en") / "pairs.tsv.gz", ReadOptions())}
    for split in ("dev", "test"):
        pairs = read_pairs(data_set("snippets-en-zh") / f"{split}.tsv.gz", ReadOptions())
        words.update(target for pair in pairs for target in pair.targets)
    return sorted(word for word in words if len(word) > 1)


def term_translation(fit: Runs) -> Table:
    folder = data_set("snippets-en-zh")
    corpus, test = folder / "corpus.jsonl.gz", folder / f"{fit.split}.tsv.gz"
    vocabularies = {"repeated strings": "null", "jieba": "jieba", "listed": fit.written("terms", term_vocabulary())}
    yield ["candidates", "system", "top-1", "top-3", "top-5", "coverage"]
    for name, vocabulary in vocabularies.items():
        paper = fit("translate-term/combined", corpus, vocabulary=vocabulary)
        yield [name, "chi-square, or fast", *scores(paper, test, mode="fast")]
        yield [name, "context vectors", *scores(paper, test, chi_square=0)]
        yield [name, "combined, smart", *scores(paper, test)]
    yield ["repeated strings", "nearby", *scores(fit("translate-term", corpus), test)]


if __name__ == "__main__":
    print_tables(__doc__, eflomal, aligners, glossaries, collocations, term_translation)
