"""Noun-verb frames, with a parser and without.

python benchmarks/frames.py    # HANLEX_DATA names the folder of data sets, and the ready model zh must be built
"""

from measure import data_set
from runs import Runs, Table, print_tables, scores


def frames(fit: Runs) -> Table:
    train, test = (data_set("zh-gsd") / f"{name}.conllu.gz" for name in ("train", fit.split))
    yield ["system", "F1", "precision", "recall", "coverage"]
    yield ["learned, analyzer zh", *scores(fit("frames/learned", train, analyzer="zh"), test)]
    for method in ("learned", "nearest"):
        yield [method, *scores(fit(f"frames/{method}", train), test)]
    yield ["noun-verb", *scores(model := fit("frames/noun-verb", train), test)]
    yield ["least_support 3", *scores(model, test, least_support=3)]
    yield ["own_counts", *scores(fit("frames/noun-verb", train, own_counts=True), test)]


if __name__ == "__main__":
    print_tables(__doc__, frames)
