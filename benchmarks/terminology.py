"""Terms, specificity, taxonomies, category links and topics.

python benchmarks/terminology.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from measure import data_set, percent, write_lines
from runs import Runs, Table, print_tables, scores
from sklearn.decomposition import NMF
from sklearn.feature_extraction.text import TfidfVectorizer

import hanlex
from hanlex.data.formats.fields import read_records
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.domain_documents import Paper, read_papers, text_of_paper
from hanlex.data.records.term_links import Link, link_of, natural_order, read_links, terms_of
from hanlex.eval.tasks.isa import judge as judge_links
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


def _all_abstracts() -> str:
    return ",".join(str(data_set("abstracts-ohsumed") / f"{split}.jsonl.gz") for split in ("train", "test"))


def _links(name: str, file: str) -> list[Link]:
    return read_links(data_set(name) / f"{file}.tsv.gz", ReadOptions())


def _link_lines(links: Iterable[Link]) -> list[str]:
    labels = {True: "true", False: "false", None: ""}
    return ["child\tparent\tlabel", *(f"{link.child}\t{link.parent}\t{labels[link.is_a]}" for link in links)]


def _covered(model: hanlex.Model, links: Sequence[Link]) -> list[Link]:
    values = {row["term"]: row["specificity"] for row in model.predict([link.item for link in links])}
    return [link for link in links if None not in (values[link.child], values[link.parent])]


def covered_diseases() -> list[str]:
    """The links whose terms both have a contextual specificity, so that all measures can be compared on them."""
    links = _links("taxonomy-mesh", "diseases")
    quiet = {"enable_progress_bar": False}
    model = hanlex.fit("specificity/hybrid", [links[0].child], unlabelled=_all_abstracts(), trainer=quiet)
    return _link_lines(_covered(model, links))


def new_category_links() -> list[str]:
    """The test links. Those that are also in training lose their label, and stay only as upper categories."""
    seen = {link[:2] for link in _links("category-links-wikitax", "computer-languages.links")}
    links = _links("category-links-wikitax", "programming-languages.links")
    return _link_lines(link._replace(is_a=None) if link[:2] in seen else link for link in links)


DERIVED_LINES: dict[str, Callable[[], Iterable[object]]] = {
    "covered-diseases": covered_diseases,
    "new-category-links": new_category_links,
}


def specificity(fit: Runs) -> Table:
    test = data_set("taxonomy-mesh") / "diseases.tsv.gz"
    model = fit("specificity/hybrid", test, f"--data.unlabelled={_all_abstracts()}")
    common, metabolic = (
        _covered(hanlex.load(model), _links("taxonomy-mesh", name)) for name in ("diseases", "metabolic-diseases")
    )
    covered = fit.written("covered.tsv", _link_lines(common))
    measures: dict[str, dict[str, Any]] = {}
    for words in ("frequency", "tf-idf"):
        by_words = {"compositional": 1, "words": words}
        measures[f"term {words}"] = by_words | {"whole_terms": True}
        measures[f"word {words}"] = by_words | {"structure": 0}
        measures[f"word {words}, structure"] = by_words
    measures |= {"contextual": {"compositional": 0}, "hybrid": {}}
    measures["complete"] = {"words": "frequency", "least_modifiers": 0}
    yield ["measure", "precision", "coverage", "nested", "other", "term coverage", f"on {len(common)} links"]
    for name, settings in measures.items():
        yield [name, *scores(model, test, **settings), scores(model, covered, **settings)[0]]
    yield [f"hybrid covers {len(metabolic)} links of the metabolic diseases", *[""] * 6]


def taxonomy(fit: Runs) -> Table:
    """New terms go into MeSH's diseases, with no corpus."""
    train, test = (data_set("taxonomy-mesh") / f"insert-{split}.tsv.gz" for split in ("train", fit.split))
    yield ["system", "threshold", "accuracy", "edge F1", "edge precision"]
    for method in ("suffix", "insertion"):
        yield [method, "", *scores(fit(f"taxonomy/{method}", train), test)[:3]]
    for method in ("learned", "transformer"):
        model = fit(f"taxonomy/{method}", train)
        yield from ([method, least, *scores(model, test, threshold=least)[:3]] for least in (0.05, 0.3))


def taxonomy_fields(fit: Runs) -> Table:
    """Edge F1 on a field that was not trained on. The settings were chosen on EuroVoc and MeSH's other branches."""
    mesh, texeval = data_set("taxonomy-mesh"), data_set("taxonomy-texeval")
    science = [texeval / f"{name}.tsv.gz" for name in ("science", "science_wordnet")]
    diseases = [mesh / f"{name}.tsv.gz" for name in ("metabolic-diseases", "diseases")]
    yield ["trained on", "scored on", "suffix", "learned", "suffix, extending", "learned, extending"]
    for train, tests in ((mesh / "insert-train.tsv.gz", science), (science[0], diseases)):
        models = [fit(f"taxonomy/{method}", train) for method in ("suffix", "learned")]
        for test in tests:
            figures = [scores(model, test, extend=extend)[1] for extend in (False, True) for model in models]
            yield [train.name, test.name, *figures]


def taxonomy_lists(fit: Runs) -> Table:
    """Science is built from its bare list of terms, with no corpus and no training."""
    science = data_set("taxonomy-texeval") / "science.tsv.gz"
    bare = fit.written("science.txt", sorted(terms_of(read_links(science, ReadOptions()))))
    yield ["system", "edge F1", "edge precision", "lexical recall", "overlap"]
    for method in ("suffix", "insertion", "learned", "transformer"):
        yield [method, *scores(fit(f"taxonomy/{method}", bare), science)[1:5]]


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
    """The Korean links are model-written, and the models are those trained on Chinese."""
    train, test = (_links("isa-baike-zh", split) for split in ("train", fit.split))
    labels = defaultdict[str, list[bool]](list)
    for link in train:
        labels[link.parent].append(bool(link.is_a))
    rows = read_records(Path(__file__).with_name("korean_links.tsv"), ReadOptions(), ["child"])
    korean = [link_of(row, place) for place, row in rows if row["split"] == fit.split]
    tests = [test, [link for link in test if link.parent not in labels], korean]
    yield ["system", "F1", "precision", "recall", "F1 on unseen parents", "F1 on Korean"]
    yield ["links", len(test), "", "", len(tests[1]), len(korean)]
    baselines: dict[str, Callable[[Link], bool]] = {
        "every link": lambda _: True,
        "the parent's usual label": lambda link: fmean(labels.get(link.parent, [True])) >= 0.5,
    }
    for name, accepts in baselines.items():
        judged = [judge_links(links, [link.item | {"is_a": accepts(link)} for link in links]) for links in tests]
        whole, *others = (percent(*scored.metrics.values()) for scored in judged)
        yield [name, *whole, *(figures[0] for figures in others)]
    files = [fit.written(f"test-{number}.tsv", _link_lines(links)) for number, links in enumerate(tests)]
    labelled = fit.written("labelled.tsv", _link_lines(train))
    unlabelled = fit.written("unlabelled.tsv", _link_lines(link._replace(is_a=None) for link in train))
    for method, source in (("learned", unlabelled), ("learned", labelled), ("transformer", labelled)):
        model = fit(f"isa/{method}", source)
        yield [f"{method}, {source.stem}", *scores(model, files[0]), *(scores(model, file)[0] for file in files[1:])]


def isa_paper(fit: Runs) -> Table:
    train = data_set("category-links-wikitax") / "computer-languages.links.tsv.gz"
    test = fit.written("test.tsv", new_category_links())
    yield ["system", "F1", "precision", "recall"]
    for rule in ("head", "ponzetto"):
        yield [rule, *scores(fit("isa/rules", train, rule=rule, lexicon=False), test)]
    plain = {"impact": False, "distance": False}
    for name, settings in (
        ("counting", plain | {"scorer": "counting"}),
        ("AHM", plain),
        ("AHICM", {}),
        ("AHIDCWM", {"dummy": True, "normalise": True}),
    ):
        yield [name, *scores(fit("isa/intrinsic", train, **settings), test)]
    for method in ("rules", "learned", "transformer"):
        yield [method, *scores(fit(f"isa/{method}", train), test)]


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
    print_tables(
        __doc__, terms, specificity, taxonomy, taxonomy_fields, taxonomy_lists, taxonomy_paper, isa, isa_paper, topics
    )
