import json
import math
import unicodedata
from collections import Counter

import bm25s
import numpy as np
import pytest
import pytrec_eval
from helpers import example, hanlex, refusal

from hanlex import HanlexError, fit, load
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.collection import read_collection
from hanlex.data.records.judgements import Judged, read_judged
from hanlex.models.reference.documents import incremental_clusters
from hanlex.text.index_terms import plain_terms
from hanlex.text.sentence_splitting import sentence_bounds, sentences_of

TRAIN, TEST = example("search", "train"), example("search", "test")
TREC_NAMES = {
    "map": "map",
    "11pt_precision": "11pt_avg",
    "ndcg": "ndcg",
    "ndcg@10": "ndcg_cut_10",
    "mrr": "recip_rank",
    "p@10": "P_10",
    "recall@100": "recall_100",
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    hanlex("fit", "--config", "search", "--data.train", TRAIN, "--out", (out := tmp_path_factory.mktemp("search")))
    return out


@pytest.fixture(scope="module")
def random_set(tmp_path_factory):
    """A BEIR set with many ties, graded judgements, and judged documents that are never found."""
    generator, folder = np.random.default_rng(0), tmp_path_factory.mktemp("beir")

    def text(size):
        return " ".join(
            f"w{chr(97 + number // 26)}{chr(97 + number % 26)}x" for number in generator.zipf(1.3, size) % 40
        )

    documents = {f"d{number}": text(generator.integers(1, 12)) for number in range(150)}
    queries = {f"q{number}": text(3) for number in range(25)}
    grades = {
        query: {f"d{one}": int(generator.integers(4)) for one in generator.integers(160, size=number + 1)}
        for number, query in enumerate(queries)
    }
    for name, texts in (("corpus", documents), ("queries", queries)):
        (folder / f"{name}.jsonl").write_text(
            "".join(json.dumps({"_id": key, "text": one}) + "\n" for key, one in texts.items())
        )
    (folder / "qrels").mkdir()
    rows = (f"{query}\t{document}\t{grade}\n" for query, own in grades.items() for document, grade in own.items())
    (folder / "qrels" / "test.tsv").write_text("query-id\tcorpus-id\tscore\n" + "".join(rows))
    return folder, documents, queries, grades


def found(model, query, top_k=5):
    return [hit["id"] for hit in model.predict([query], top_k)[0]["candidates"]]


def scores_of(model, query):
    hits = model.retrieve([query], 1000)[0]
    return dict(zip(hits.ids, hits.scores.tolist(), strict=True))


@pytest.mark.parametrize(
    ("query", "document"),
    [
        ("학교", "school"),
        (unicodedata.normalize("NFD", "학교"), "school"),
        ("산", "mountain"),
        ("水", "water"),
        ("圖書館", "water"),
        ("ＬÓＡＮＳ", "loan"),
        ("flooding", "river"),
    ],
)
def test_words_are_found_in_any_form(run, query, document):
    assert found(load(run), query)[0] == document


def test_a_query_with_no_known_word_finds_nothing(run):
    assert [one["output"] for one in load(run).predict(["zebra", "the zebra of", "?"])] == [None] * 3


def test_the_snippet_starts_at_the_sentence_that_matches():
    text = "서론이다. " * 40 + "A zebra crossed. The zebra met a giraffe and a lion. " + "Nothing more happened. " * 30
    snippet = fit("search/bm25", [text, "other"]).predict(["giraffe lion zebra"])[0]["output"]
    assert snippet.startswith("The zebra met a giraffe")
    assert snippet.endswith("…")
    assert snippet[:-1] in text


def test_sentences_cover_the_text():
    text = "Dr. J. Smith paid 3.5 won. Really?! 好。「对！」\n" + "x" * 50
    assert sentences_of(text, 30) == [
        "Dr.",
        "J. Smith paid 3.5 won.",
        "Really?!",
        "好。",
        "「对！」",
        "x" * 30,
        "x" * 20,
    ]
    assert "".join(text[start:end] for start, end in sentence_bounds(text, 30)) == text


def test_a_folder_of_files_gives_a_trec_run(tmp_path):
    (tmp_path / "docs" / "deep").mkdir(parents=True)
    (tmp_path / "docs" / "deep" / "my school.txt").write_bytes("아이들이 학교에서 공부한다.".encode("utf-16"))
    (tmp_path / "docs" / "b.md").write_text("Vitamin C and colds")
    (tmp_path / "docs" / "empty.txt").write_text("")
    (tmp_path / "docs" / "scan.pdf").write_bytes(b"%PDF-1.4")
    log = hanlex("fit", "--config", "search/bm25", "--data.train", tmp_path / "docs", "--out", tmp_path / "run").err
    assert "scan.pdf" in log
    assert "empty.txt" in log
    lines = hanlex("predict", tmp_path / "run", "--format", "trec", stdin="c\nq7\t학교\n".encode()).out.splitlines()
    assert [line.split()[:4] for line in lines] == [["1", "Q0", "b.md", "1"], ["q7", "Q0", "deep/my%20school.txt", "1"]]
    assert hanlex("predict", tmp_path / "run", "--text", "vitamins").out == "b.md\tVitamin C and colds\n\n"
    (tmp_path / "qrels").write_text("q7 0 deep/my%20school.txt 1\n")
    (tmp_path / "topics.tsv").write_text("q7\t학교\n", encoding="utf-8")
    evaluate = "evaluate", tmp_path / "run", tmp_path / "qrels", "--json"
    assert hanlex(*evaluate, "--queries", tmp_path / "topics.tsv").json()["metrics"]["map"] == 1
    assert "--queries" in refusal(*evaluate)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ('{"docid": "a", "contents": "one, two"}\n\n{"docid": 7, "contents": "three"}', None),
        ('[{"id": "a", "text": "one, two"},\n{"id": "7", "title": "three", "text": null}]', None),
        ('{"key": "a", "words": "one, two"}\n{"key": "7", "words": "three"}', "key,words"),
        ('Text,ID\n"one, two",a\nthree,7', None),
        ("a\tone, two\n7\tthree", None),
        ("one, two\tx\ta\nthree\ty\t7", "3,1"),
    ],
)
def test_collections_in_files(content, columns, tmp_path):
    (tmp_path / "documents").write_text(content)
    documents = read_collection(tmp_path / "documents", ReadOptions(columns=columns))
    assert [document[:2] for document in documents] == [("a", "one, two"), ("7", "three")]


@pytest.mark.parametrize(
    "content",
    [
        '{"query": "red rash", "relevant": {"a": 1, "7": 1}}',
        '{"_id": "q", "text": "red rash", "relevant": ["a", 7]}',
        "query,doc_id\nred rash,a\nred rash,7",
        "red rash\ta\t1\nred rash\t7\t1",
    ],
)
def test_judgements_in_files(content, tmp_path):
    (tmp_path / "judged").write_text(content)
    assert read_judged(tmp_path / "judged", ReadOptions()) == [Judged("red rash", {"a": 1, "7": 1})]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"id": 1, "text": "a b"}\n{"id": 1, "text": "c d"}', "line 2: the id 1"),
        ('{"id": 1, "text": ""}', "no document"),
        ('{"id": 1, "words": "a b"}', "--columns"),
        ("the\n...", "no words"),
    ],
)
def test_unusable_collections_are_refused(content, message, tmp_path):
    (tmp_path / "documents").write_text(content)
    assert message in refusal(
        "fit", "--config", "search", "--data.train", tmp_path / "documents", "--out", tmp_path / "run"
    )


def test_documents_are_no_judgements(run):
    assert "relevant documents" in refusal("evaluate", run, TRAIN)


@pytest.mark.parametrize("method", ["bm25", "hybrid"])
def test_scores_are_pytrec_evals_on_the_trec_run(method, random_set, tmp_path):
    folder, _, _, grades = random_set
    hanlex("fit", "--config", f"search/{method}", "--data.train", folder, "--out", tmp_path)
    trec_run = pytrec_eval.parse_run(
        hanlex("predict", tmp_path, folder / "queries.jsonl", "--format", "trec").out.splitlines()
    )
    expected = pytrec_eval.RelevanceEvaluator(grades, set(TREC_NAMES.values())).evaluate(trec_run)
    assert hanlex("evaluate", tmp_path, folder, "--json").json()["metrics"] == pytest.approx(
        {name: sum(one[theirs] for one in expected.values()) / len(grades) for name, theirs in TREC_NAMES.items()}
    )


def test_bm25_scores_as_bm25s_does(random_set):
    folder, documents, queries, _ = random_set
    model, peer = fit("search/bm25", folder), bm25s.BM25()
    peer.index([text.split() for text in documents.values()], show_progress=False)
    for query in queries.values():
        expected = {name: score for name, score in zip(documents, peer.get_scores(query.split()), strict=True) if score}
        assert scores_of(model, query) == pytest.approx(expected, rel=1e-4)


def test_the_vector_space_and_its_re_ranking_follow_the_papers_equations(random_set):
    folder, documents, queries, _ = random_set
    model = fit("search/cluster-rerank", folder)
    counts = {name: Counter(plain_terms(text)) for name, text in documents.items()}
    idf = {
        term: math.log(len(counts) / count)
        for term, count in Counter(one for own in counts.values() for one in own).items()
    }
    vectors = {name: np.array([own[term] * idf[term] for term in idf]) for name, own in counts.items()}
    vectors = {name: vector / np.linalg.norm(vector) for name, vector in vectors.items()}
    for query in list(queries.values())[:8]:
        asked = Counter(query.split())
        weights = np.array([(1 + math.log(asked[term])) * idf[term] if term in asked else 0 for term in idf])
        model.module.adjust({"clustered": 0})
        plain = scores_of(model, query)
        assert plain == pytest.approx({name: one @ weights for name, one in vectors.items() if one @ weights}, rel=1e-4)

        best, expected = list(plain)[:30], Counter()
        for cluster in incremental_clusters([vectors[name].tolist() for name in best], 0.41):
            centroid = np.mean([vectors[best[at]] for at in cluster], 0)
            preference = np.count_nonzero(centroid * weights) / len(asked) * (centroid @ weights)
            expected |= {best[at]: plain[best[at]] * preference for at in cluster}
        model.module.adjust({"clustered": 30})
        assert dict(list(scores_of(model, query).items())[:30]) == pytest.approx(dict(expected), rel=1e-3)


@pytest.fixture(scope="module")
def dictionary(tmp_path_factory):
    pairs = [
        "은행\tbank",
        "이자\tinterest; spleen (organ)",
        "나무\ttree",
        "발진\trash",
        "열\tfever",
        "열\tmoney",
        "빌리다\tlend",
        "图书\tdata",
    ]
    (path := tmp_path_factory.mktemp("dictionary") / "pairs.tsv").write_text("\n".join(pairs), encoding="utf-8")
    return path


def test_all_translations_or_the_one_that_goes_with_the_other_words(dictionary, tmp_path):
    fit("search/vector-space", TRAIN, out=tmp_path, model={"dictionary": dictionary})
    every, one = (load(tmp_path, translation=mode) for mode in ("all", "one"))
    assert scores_of(every, "열과 발진이") == pytest.approx(scores_of(every, "fever money rash"))
    assert scores_of(one, "열과 발진이") == pytest.approx(scores_of(one, "fever rash"))
    assert scores_of(one, "은행이 열을 빌렸다") == pytest.approx(scores_of(one, "bank money lend"))
    assert set(found(every, "找图书")) == {"water", "computer"}
    assert not found(every, "컴퓨터")


def test_hybrid_finds_loanwords_that_the_dictionary_lacks(dictionary):
    model = fit("search", TRAIN, model={"dictionary": dictionary})
    assert [found(model, query)[0] for query in ("컴퓨터", "데이터베이스와 네트워크", "비타민", "은행의 이자")] == [
        "computer",
        "computer",
        "measles-treatment",
        "loan",
    ]


def test_a_dictionary_serves_in_either_direction(tmp_path):
    (tmp_path / "pairs.tsv").write_text("학교\tschool\n산\tmountain\n", encoding="utf-8")
    model = fit("search/bm25", ["학교에서 공부한다", "산에 오른다"], model={"dictionary": tmp_path / "pairs.tsv"})
    assert found(model, "schools") == ["1"]
    with pytest.raises(HanlexError, match="script"):
        fit("search/bm25", ["图书馆"], model={"dictionary": tmp_path / "pairs.tsv"})


def test_hybrid_tunes_itself_on_dev(random_set):
    folder = random_set[0]
    plain, tuned = fit("search", folder), fit("search", folder, folder)
    assert tuned.card.dev_scores["map"] > plain.evaluate(folder)["metrics"]["map"]


@pytest.fixture(scope="module")
def unlabelled_asthma(tmp_path_factory):
    """Its documents are of another split, and their labels are wrong, so only predicted ones can find them."""
    folder, rows = tmp_path_factory.mktemp("answers"), map(json.loads, TRAIN.read_text(encoding="utf-8").splitlines())
    wrong = {"split": "test", "concept": "flu", "attribute": "definition"}
    (folder / "corpus.jsonl").write_text(
        "".join(json.dumps(row | (wrong if "asthma" in row["_id"] else {})) + "\n" for row in rows)
    )
    concepts = [
        {"concept": "asthma", "synonyms": ["bronchial spasm"]},
        {"concept": "lung disease"},
        {"concept": "flu", "parents": ["lung disease"]},
    ]
    (folder / "concepts.jsonl").write_text("".join(json.dumps(one) + "\n" for one in concepts))
    return folder


PAPERS_SEARCH = {"free_wording": False, "keyword_weight": 0.0}


def test_a_query_is_read_as_a_concept_and_an_attribute(unlabelled_asthma):
    model = fit("search/answer-set", unlabelled_asthma, model=PAPERS_SEARCH)
    result = model.predict(["Which signs does a bronchial spasm have?"])[0]
    assert (result["concepts"], result["attributes"]) == (["asthma"], ["symptoms"])
    assert result["candidates"][0]["id"] == "asthma-symptoms"
    hit = model.predict(["Is aching among the symptoms of flu?"])[0]["candidates"][0]
    assert (
        hit["text"] == "Flu starts suddenly. Symptoms include fever, cough and aching muscles. Most people feel weak."
    )
    assert hit["text"][slice(*hit["highlight"])] == "Symptoms include fever, cough and aching muscles."
    assert found(model, "therapy for lung diseases")[0] == "flu-treatment"


def test_only_a_shared_classifier_knows_a_concept_with_no_training_documents(unlabelled_asthma):
    shared, alone = (
        fit("search/answer-set", unlabelled_asthma, model=PAPERS_SEARCH | {"sharing": sharing, "rule_weight": 0})
        for sharing in ("related", "none")
    )
    assert found(shared, "asthma symptoms")[0] == "asthma-symptoms"
    assert found(shared, "asthma therapy")[0] == "asthma-treatment"
    assert found(alone, "asthma symptoms") == found(alone, "asthma therapy")


def test_on_real_data_hybrid_beats_bm25(data_sets):
    folder = data_sets("ir-cranfield")
    plain, hybrid = (fit(f"search/{name}", folder).evaluate(folder)["metrics"]["map"] for name in ("bm25", "hybrid"))
    assert plain > 0.305
    assert hybrid > 1.05 * plain
