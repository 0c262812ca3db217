"""The bundles of the hybrid and the joint n-gram model, which run without torch. The pairs are model-written."""

import subprocess
import sys
from itertools import product

import pytest
from helpers import approximately, example, hanlex, refusal

from hanlex import fit, load
from hanlex.models.runtime import transliteration_decoders

SMALL = {"epochs": 3, "hidden_size": 32, "decoder_size": 16, "embedding_size": 16, "pronunciations": None}
ENDINGS = {"ra": "라", "ma": "마", "na": "나", "ri": "리", "mi": "미", "ni": "니"}
WITH_ORIGINS = [
    {"source": f"ja{first}{second}", "target": f"{start}{ENDINGS[first]}{ENDINGS[second]}", "origin": origin}
    for origin, start in (("en", "자"), ("fi", "야"))
    for first, second in product(ENDINGS, repeat=2)
]
PRONOUNCED = [("".join(word), " ".join(word).upper().replace("A", "AE1")) for word in product("ktp", "aio", "ktp")]
NAMES = [
    *("a", "Maria", "anna maria", "Xi Jinping", "BBC", "tat-kip", "jarimana", "서울", "", "abcdefghij" * 4),
    *({"text": text, "origin": origin} for text in ("jamimira", "Georges") for origin in ("en", "fi", "fr")),
]
MODELS = ["joint", "hybrid", "origins", "joint phonemes", "hybrid phonemes"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory, small_dictionary):
    folder, korean = tmp_path_factory.mktemp("bundles"), example("transliterate", "train")
    recipes = [
        ("joint-ngram", korean, {}),
        ("hybrid", korean, SMALL | {"networks": 2, "pronunciations": small_dictionary}),
        ("hybrid", WITH_ORIGINS, SMALL),
        ("joint-ngram", PRONOUNCED, {}),
        ("hybrid", PRONOUNCED, SMALL),
    ]
    for name, (method, train, settings) in zip(MODELS, recipes, strict=True):
        fit(f"transliterate/{method}", train, out=folder / "runs" / name, model=settings).export(folder / name)
    return folder


@pytest.mark.parametrize("top_k", [1, 12])
@pytest.mark.parametrize("name", MODELS)
def test_a_bundle_gives_its_checkpoints_results_together_and_apart(folder, name, top_k):
    bundle = load(folder / name)
    assert bundle.runtime == ("numpy" if "joint" in name else "onnx")
    expected = approximately(load(folder / "runs" / name).predict(NAMES, top_k), 1e-3)
    assert bundle.predict(NAMES, top_k) == expected
    assert [bundle.predict([item], top_k)[0] for item in NAMES] == expected


def test_a_fresh_process_predicts_without_importing_torch(folder):
    script = f"""
import sys
import hanlex
for path in {[str(folder / name) for name in MODELS]}:
    print(len(hanlex.load(path).predict({NAMES!a})))
assert not {{"torch", "onnx", "pytorch_lightning"}} & set(sys.modules)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stdout.split()) == (0, [str(len(NAMES))] * len(MODELS)), done.stderr


def test_spellings_that_tie_come_in_one_order_in_both_runtimes(tmp_path):
    model = fit("transliterate/joint-ngram", [("a", target) for target in "甲乙丙丁戊己"], model={"lookup": False})
    model.export(tmp_path)
    words = ["a", "aa", "aaaa"]
    expected = model.predict(words, 8)
    assert len({candidate["score"] for candidate in expected[0]["candidates"]}) < len(expected[0]["candidates"])
    assert [load(tmp_path).predict([word], 8)[0] for word in words] == expected


@pytest.mark.parametrize("name", ["joint", "hybrid"])
@pytest.mark.parametrize(("setting", "value"), [("beam", 2), ("margin", 1)])
def test_the_search_is_narrowed_at_export(folder, name, setting, value, tmp_path):
    hanlex("export", folder / name, "--set", f"{setting}={value}", "--out", tmp_path)
    narrow = load(tmp_path).predict(NAMES)
    assert narrow == approximately(load(folder / "runs" / name, **{setting: value}).predict(NAMES), 1e-3)
    counts = [
        sum(len(result["candidates"]) for result in each) for each in (narrow, load(folder / name).predict(NAMES))
    ]
    assert counts[0] < counts[1]


def test_the_best_spelling_is_the_first_of_several(folder):
    bundle = load(folder / "joint")
    several = [result["candidates"][:1] for result in bundle.predict(NAMES, 5)]
    assert [result["candidates"] for result in bundle.predict(NAMES, 1)] == several


def test_decoders_with_large_weights_guard_against_overflow_and_score_the_same(folder, monkeypatch):
    expected = approximately(load(folder / "hybrid").predict(NAMES))
    monkeypatch.setattr(transliteration_decoders, "_SAFE_EXPONENT", 0.0)
    assert load(folder / "hybrid").predict(NAMES) == expected


def test_export_refuses_decoders_that_give_other_results(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(transliteration_decoders.PathScorer, "__call__", lambda *given: -3.0 * given[-1].sum(1))
    assert "does not give the model's results" in refusal("export", folder / "runs/hybrid", "--out", tmp_path / "new")


def test_int8_gives_nearly_the_same_in_both_runtimes(folder, tmp_path):
    hanlex("export", folder / "runs/hybrid", "--int8", "--onnx", "--out", tmp_path)
    scores = [
        [result["candidates"][0]["score"] for result in load(tmp_path, runtime=runtime).predict(NAMES[:5])]
        for runtime in ("onnx", "torch")
    ]
    assert scores[0] == approximately(scores[1], 0.05)
