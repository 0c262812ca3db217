"""Terms, specificity, taxonomies, category links and topics.

python benchmarks/terminology.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

from collections import defaultdict
from pathlib import Path
from typing import Any

from measure import data_set, percent, write_lines
from runs import Runs, Table, print_tables, scores
from sklearn.decomposition import NMF
from sklearn.feature_extraction.text import TfidfVectorizer

import hanlex
from hanlex.data.formats.fields import read_records
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.domain_documents import Paper, read_papers, text_of_paper
from hanlex.data.records.term_links import natural_order, read_links, terms_of
from hanlex.eval.tasks.topics import judge
from hanlex.models.analysis.languages import cut_by_language, tag_by_language
from hanlex.text.index_terms import stop_words

_ABSTRACTS = "--data.unlabelled={}/train.jsonl.gz"


def write_dictionaries(folder: Path) -> Path:
    """MeSH's sixteen branches and TExEval's lists stand in for them."""
    lists = defaultdict(list)
    for _, row in read_records(data_set("taxonomy-mesh") / "tree.tsv.gz", ReadOptions(), ["term"]):
        lists[f"mesh-{row['tree_number'][0]}"].append(natural_order(row["term"]))
    for name in ("science", "environment_eurovoc"):
        lists[name] = terms_of(read_links(data_set("taxonomy-texeval") / f"{name}.tsv.gz", ReadOptions()))
    folder.mkdir()
    for name, terms in lists.items():
        write_lines(folder / f"{name}.txt", [term for term in terms if len(term) <= 64])
    return folder


def terms(fit: Runs) -> Table:
    names = ("corp", "wind", "equi", "htfl") if fit.split == "test" else ("corp", "wind", "equi")
    *train, test = (data_set("terms-acter-en") / f"{name}.docs.jsonl.gz" for name in names)
    yield ["system", "F1", "average precision", "coverage"]
    yield ["c-value", *scores(fit("terms/c-value", test), test)]
    yield [
        "hierarchy",
        *scores(fit("terms/hierarchy", test, dictionaries=write_dictionaries(fit.folder / "lists")), test),
    ]
    yield ["learned, untrained", *scores(fit("terms", fit.written("raw.txt", ["No terms."])), test)]
    yield ["learned", *scores(fit("terms", Path(",".join(map(str, train)))), test)]


def specificity(fit: Runs) -> Table:
    test = data_set("taxonomy-mesh") / "metabolic-diseases.tsv.gz"
    model = fit("specificity/hybrid", test, _ABSTRACTS.format(data_set("abstracts-ohsumed")))
    yield ["measure", "precision", "coverage", "nested", "other"]
    for words in ("frequency", "tf-idf"):
        yield [f"term {words}", *scores(model, test, compositional=1, words=words, whole_terms=True)]
        for structure in (0, 0.2):
            yield [
                f"word {words}{', structure' * bool(structure)}",
                *scores(model, test, compositional=1, words=words, structure=structure),
            ]
    yield ["contextual", *scores(model, test, compositional=0)]
    yield ["hybrid", *scores(model, test)]
    yield ["complete", *scores(model, test, words="frequency", least_modifiers=0)]


def taxonomy(fit: Runs) -> Table:
    """Science is built from its bare list of terms, with no corpus and no training."""
    mesh, science = data_set("taxonomy-mesh"), data_set("taxonomy-texeval") / "science.tsv.gz"
    train, test = mesh / "insert-train.tsv.gz", mesh / f"insert-{fit.split}.tsv.gz"
    bare = fit.written("science.txt", sorted(terms_of(read_links(science, ReadOptions()))))
    yield ["system", "MeSH accuracy", "science edge F1", "lexical recall", "overlap", "their F1"]
    for method in ("suffix", "insertion", "learned"):
        built = scores(fit(f"taxonomy/{method}", bare), science)
        yield [method, scores(fit(f"taxonomy/{method}", train), test)[0], built[1], *built[3:]]


def taxonomy_paper(fit: Runs) -> Table:
    """All of MeSH's diseases are rebuilt, with the abstracts as the corpus."""
    test = data_set("taxonomy-mesh") / "diseases.tsv.gz"
    model = fit("taxonomy/insertion", test, _ABSTRACTS.format(data_set("abstracts-ohsumed")), extend=False)
    yield ["system", "accuracy", "edge F1", "edge precision", "lexical recall", "overlap", "their F1"]
    for system in ("insertion", "coldoc", "csm", "fca"):
        yield [system, *scores(model, test, system=system)]
    for name, values in (
        ("specificity", ("adj", "varg", "coldoc", "in")),
        ("similarity", ("coldoc", "csm", "varg", "in")),
    ):
        yield from ([f"{name} {value}", *scores(model, test, **{name: value})] for value in values)


def isa(fit: Runs) -> Table:
    train, test = (
        data_set("category-links-wikitax") / f"{name}-languages.links.tsv.gz" for name in ("computer", "programming")
    )
    yield ["system", "F1", "precision", "recall"]
    for rule in ("head", "ponzetto"):
        yield [rule, *scores(fit("isa/rules", train, rule=rule), test)]
    plain = dict.fromkeys(("impact", "dummy", "distance", "normalise"), False)
    for name, settings in (("counting", plain | {"scorer": "counting"}), ("HITS", plain), ("HITS, IDCW", {})):
        yield [f"{name}, head", *scores(fit("isa/intrinsic", train, **settings), test)]


def topics(fit: Runs) -> Table:
    """CSL has no keywords, so the nouns of a title stand for them, and the models see only the abstracts."""
    yield ["set", "system", "topics", "coherence", "keyword recall"]
    for name, suffix in (("abstracts-inspec", "jsonl"), ("zh-csl-abstracts", "tsv")):
        train, test = (_papers(data_set(name) / f"{split}.{suffix}.gz") for split in ("train", fit.split))
        corpus = fit.written(name, [" ".join(text_of_paper(paper).split()) for paper in train])
        for method in ("factors", "cliques"):
            model = hanlex.load(fit(f"topics/{method}", corpus))
            count = len(model.table())
            yield [name, method, count, *percent(*list(model.score(test).metrics.values())[:2])]
            yield [name, "NMF", count, *percent(*list(judge(test, nmf(train, test, count)).metrics.values())[:2])]


def _papers(path: Path) -> list[Paper]:
    papers = read_papers(path, ReadOptions())
    if papers[0].terms:
        return papers
    titles = tag_by_language([paper.title for paper in papers])
    nouns = ([word for word, tag in zip(title.words, title.pos or (), strict=False) if "n" in tag] for title in titles)
    return [
        Paper(text_of_paper(paper).partition("\n")[2], terms=paper_nouns)
        for paper, paper_nouns in zip(papers, nouns, strict=True)
    ]


def nmf(train: list[Paper], test: list[Paper], count: int) -> list[Any]:
    def words(paper: Paper) -> list[str]:
        cut = cut_by_language([text_of_paper(paper).lower()])[0].words
        return [word for word in cut if len(word) > 1 and word.isalpha() and word not in stop_words()]

    vectorizer, model = TfidfVectorizer(analyzer=words, min_df=5), NMF(count, init="nndsvd", max_iter=50, tol=1e-2)
    model.fit(vectorizer.fit_transform(train))
    names = [", ".join(vectorizer.get_feature_names_out()[row.argsort()[::-1][:10]]) for row in model.components_]
    return [
        {"candidates": [{"gloss": names[index]} for index in row.argsort()[::-1][:3]]}
        for row in model.transform(vectorizer.transform(test))
    ]


if __name__ == "__main__":
    print_tables(__doc__, terms, specificity, taxonomy, taxonomy_paper, isa, topics)
