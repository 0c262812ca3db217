import math
from collections import Counter, defaultdict

import pytest
from helpers import example, hanlex, refusal
from sklearn.feature_extraction import DictVectorizer
from sklearn.naive_bayes import MultinomialNB

from hanlex import fit
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.analysed_sentences import CONTEXT_CATEGORIES
from hanlex.data.records.occurrences import read_labelled
from hanlex.models.tasks.wsd.committee import properties
from hanlex.models.word_senses.disambiguator import locate

TRAIN, TEST = example("wsd", "train"), example("wsd", "test")
MONEY, RIVER = "bank%1:14:00::", "bank%1:17:01::"


@pytest.fixture(scope="module")
def model():
    return fit("wsd", TRAIN)


def contexts(model, path):
    """For each occurrence of bank: its sense, and the distances of each word round it."""
    targets = locate(model.module.analyzer, read_labelled(path, ReadOptions()))
    for sentence, position, _, word, senses in targets:
        distances = defaultdict(list)
        for other in set(sentence.content_words(CONTEXT_CATEGORIES)) - {position}:
            distances[sentence.lemmas[other]].append(abs(other - position))
        yield from [(senses[0], distances)] if word == "bank." else []


def chances(model):
    results = model.predict([occurrence.given for occurrence in model.read(TEST) if "bank" in occurrence.context])
    return [
        next(candidate["score"] for candidate in result["candidates"] if candidate["text"] == MONEY)
        for result in results
    ]


def test_every_way_to_mark_a_word_gives_the_same_senses(model):
    text = "Reeds cover the bank of a river"
    items = [
        text.replace("bank", "[[bank]]"),
        text.replace("bank", "<head>bank</head>"),
        {"text": text, "word": "bank"},
        {"text": text, "start": 16, "end": 20},
        {"tokens": text.split(), "index": 3, "lemma": "bank"},
    ]
    first, *others = (result["candidates"] for result in model.predict(items))
    assert others == [first] * 4
    assert first[0]["text"] == RIVER
    assert first[0]["gloss"].startswith("sloping land")


def test_a_raw_sentence_gets_a_sense_for_each_word_and_phrase(model):
    text = "😀 Ｆine. The banks raised the interest rate on a loan."
    spans = {span["text"]: span for span in model.predict([text])[0]["spans"]}
    assert spans["banks"]["label"] == MONEY
    assert spans["interest rate"]["label"] == "interest_rate%1:21:00::"
    assert all(text[span["start"] : span["end"]] == word for word, span in spans.items())


def test_a_bound_on_the_features_keeps_the_strongest(model):
    bounded = fit("wsd", TRAIN, model={"most_features": 100})
    kept, every = (set(own.module.context.index.value.keys.tolist()) for own in (bounded, model))
    assert len(kept) == 100
    assert kept < every
    assert bounded.predict(["Reeds cover the [[bank]] of the river."])[0]["output"] == RIVER


def test_any_language_and_any_labels():
    rows = [
        ("[[배]]를 타고 바다를 건넜다", "ship"),
        ("[[배]]가 바다에서 항구로 들어왔다", "ship"),
        ("달콤한 [[배]]를 깎아 먹었다", "pear"),
        ("사과와 [[배]]를 먹는다", "pear"),
    ]
    korean = fit("wsd", [{"text": text, "sense": sense} for text, sense in rows])
    marked, raw, unknown = korean.predict(["바다 위에 [[배]]가 떠 있다", "아이가 배를 먹었다", "[[눈]]이 온다"])
    assert marked["output"] == "ship"
    assert [(span["text"], span["label"]) for span in raw["spans"]] == [("배", "pear")]
    assert unknown["output"] is None


def test_sense_vectors_follow_the_papers_formulas():
    model = fit("wsd/sense-vectors", TRAIN, model={"static_share": 0.2, "samples": 2})
    examples = list(contexts(model, TRAIN))
    sizes = Counter(sense for sense, _ in examples)
    spread = Counter((sense, word) for sense, context in examples for word in context)

    def unit(vector):
        return {word: value / math.hypot(*vector.values()) for word, value in vector.items()}

    def density(sense, word, distances):
        share = spread[sense, word] / sum(spread[other, word] for other in sizes)
        return len(distances) / math.sqrt(sum(distances) / len(distances)) * share * len(examples) / sizes[sense]

    vectors = [
        (sense, unit({word: density(sense, word, gaps) for word, gaps in context.items()}))
        for sense, context in examples
    ]

    def cosine(chosen, sense, words):
        centre = sum((Counter(vector) for example_sense, vector in chosen if example_sense == sense), Counter())
        return sum(unit(centre).get(word, 0) for word in words)  # the query's length is the same for every sense

    expected = []
    for _, words in contexts(model, TEST):
        nearest = sorted(vectors, key=lambda pair: -sum(pair[1].get(word, 0) for word in words))[:2]
        nearest = [pair for pair in nearest if pair[1].keys() & words]
        scores = {sense: 0.2 * cosine(vectors, sense, words) + 0.8 * cosine(nearest, sense, words) for sense in sizes}
        expected.append(scores[MONEY] / sum(scores.values()))
    assert chances(model) == pytest.approx(expected, abs=1e-3)


def test_naive_bayes_agrees_with_scikit_learn():
    model, vectorizer = fit("wsd/naive-bayes", TRAIN), DictVectorizer()
    train, test = (
        [{word: len(gaps) for word, gaps in context.items()} for _, context in contexts(model, path)]
        for path in (TRAIN, TEST)
    )
    peer = MultinomialNB(class_prior=[6.5 / 12, 5.5 / 12])
    peer.fit(vectorizer.fit_transform(train), [sense for sense, _ in contexts(model, TRAIN)])
    assert chances(model) == pytest.approx(peer.predict_proba(vectorizer.transform(test))[:, 0], abs=1e-3)


@pytest.mark.parametrize("system", ["selection", "all", "unambiguous"])
def test_relatives_choose_the_sense_of_crane_from_raw_text(system):
    corpus = [
        "A stork laid an egg in the nest.",
        "The ibis laid an egg.",
        "A davit lifted the steel cargo.",
        "The derrick lifted steel.",
    ]
    model = fit(
        "wsd/relatives",
        [f"{text} {'Yes. ' * number}" for text in corpus for number in range(12)],
        model={"smoothing": 1, "system": system},
    )
    results = model.predict(["A mother [[crane]] soon laid an egg.", "The [[crane]] lifted the steel."])
    assert [result["output"] for result in results] == ["crane%1:05:00::", "crane%1:06:00::"]


def test_the_recommended_method_takes_raw_text_alone():
    model = fit("wsd", ["Some plain text.", "It marks no word."])
    assert model.predict(["A financial institution, the [[bank]] accepts deposits for lending."])[0]["output"] == MONEY
    assert "no marked word" in refusal(
        "fit", "--config", "wsd/committee", "--data.train", "-", "--out", "unused", stdin=b"Some text.\n"
    )


def test_the_eight_properties_of_a_korean_noun(model):
    (occurrence,) = read_labelled([{"text": "선원이 짐을 실은 [[배]]를 보았다", "sense": "ship"}], ReadOptions())
    assert properties(locate(model.module.analyzer, [occurrence])[0]) == [
        "obj",
        "보",
        "False",
        "True",
        "",
        "싣",
        "True",
        "True",
    ]


def test_unlabelled_examples_teach_the_members_that_disagreed():
    unlabelled = [occurrence.given["text"] for occurrence in read_labelled(TRAIN, ReadOptions())]
    alone, taught = (
        fit("wsd/committee", TRAIN, unlabelled=extra, model={"certainty": 1}) for extra in (None, unlabelled)
    )
    sure = [sum(result["candidates"][0]["score"] for result in model.predict(unlabelled)) for model in (alone, taught)]
    assert sure[0] + 1 < sure[1]
    assert taught.module.log_weights.any()


SAMPLE = """<?xml version="1.0" encoding="iso-8859-1"?>
<!DOCTYPE corpus SYSTEM "lexical-sample.dtd">
<corpus><lexelt item="bank.n">
<instance id="b.1"><answer instance="b.1" senseid="river"/>
<context>Caf&eacute; R&D on the <head>bank</head> .</context></instance>
<instance id="b.2"><context>Two <head sats="x">banks</head> <sat id="x">failed</sat></context></instance>
</lexelt></corpus>"""
ALL_WORDS = """<corpus><text><sentence>
<wf>A</wf><instance id="d.1" lemma="bank" pos="NOUN">bank</instance>
</sentence></text></corpus>"""
CONLLU = "1\tA\ta\tDET\t_\t_\t2\tdet\t_\t_\n2\tbank\tbank\tNOUN\t_\t_\t0\troot\t_\tSense=money\n"


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            {"a.xml": SAMPLE, "a.key": "bank.n b.2 money/0.7 U\n"},
            [("Café R&D on the bank .", "n", ("river",)), ("Two banks failed", "n", ("money", "U"))],
        ),
        ({"a.data.xml": ALL_WORDS, "a.gold.key.txt": "d.1 money\n"}, [("A bank", "n", ("money",))]),
        ({"a.conllu": CONLLU}, [("A bank", "", ("money",))]),
    ],
)
def test_senseval_xml_and_conllu(files, expected, tmp_path):
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    read = read_labelled(tmp_path / next(iter(files)), ReadOptions())
    assert [
        (getattr(occurrence.context, "text", occurrence.context), occurrence.pos, occurrence.senses)
        for occurrence in read
    ] == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE c [<!ENTITY a "b">]><corpus/>', "declares XML entities"),
        ("<corpus>\n<lexelt>\n</corpus>", "line 3: not valid XML"),
        ('{"tokens": ["a"], "index": 1, "senses": ["x"]}', "line 1: there is no token 1"),
        ('{"text": "a b", "sense": "x"}', "marks no word"),
    ],
)
def test_bad_files_are_refused(text, cause):
    assert cause in refusal("data", "check", "-", "--task", "wsd", stdin=text.encode())


def test_the_senseval_sample_reads_as_its_json_lines_do(data_sets):
    folder = data_sets("wsd-senseval3-lexical-sample")
    rows = {
        occurrence.given["id"]: occurrence.senses
        for name in ("train", "test")
        for occurrence in read_labelled(folder / f"{name}.jsonl.gz", ReadOptions())
    }
    sample = read_labelled(folder / "format-sample.xml.gz", ReadOptions())
    assert [occurrence.senses for occurrence in sample] == [rows[occurrence.given["id"]] for occurrence in sample]
    assert hanlex("data", "check", folder / "format-sample.xml.gz", "--task", "wsd", "--json").json()["items"] == 43
