"""The ready models of `analyze`, from model-written imitations of their data sets."""

import gzip

import pytest
from helpers import example, hanlex, refusal
from treebanks import KOREAN, conllu, validator_faults

from hanlex import fit, load
from hanlex.data.public.recipes import en, ko, zh

CHINESE = (
    "王/_/PROPN/NNP/2/nmod 小明/_/PROPN/NNP/6/nsubj 在/_/ADP/IN/4/case 北京/_/PROPN/NNP/6/nmod "
    "不/_/ADV/RB/6/neg 買/_/VERB/VV/0/root 書/_/NOUN/NN/6/dobj"
)
LABELS = "B-PER I-PER I-PER O B-LOC I-LOC O O O O"
ENGLISH = """
Dr./_/PROPN/NNP/2/nmod:desc/(1-person Ann/_/PROPN/NNP/4/nsubj/ Lee/_/PROPN/NNP/2/flat/1) left/_/VERB/VBD/0/root/
the/_/DET/DT/6/det/(2-organization Bank/_/PROPN/NNP/4/obj/ of/_/ADP/IN/8/case/ Korea/_/PROPN/NNP/6/nmod/(3-place)2)
in/_/ADP/IN/11/case/ sunny/_/ADJ/JJ/11/amod/(4-place Seoul/_/PROPN/NNP/4/obl/4) today/_/NOUN/NN/4/obl/(5-time)
"""


def english_rows():
    words = (word.split("/") for word in ENGLISH.split())
    return [
        [str(number), form, form, upos, xpos, "_", head, relation, "_", f"Entity={entity}" if entity else "_"]
        for number, (form, _, upos, xpos, head, relation, entity) in enumerate(words, 1)
    ]


@pytest.fixture
def sets(tmp_path, monkeypatch):
    characters = [
        f"{character}\t{label}" for character, label in zip("王小明在北京不买书。", LABELS.split(), strict=True)
    ]
    contents = {
        ("ko-gsd", "conllu"): conllu(KOREAN),
        ("zh-gsd", "conllu"): conllu(CHINESE) * 4,
        ("zh-ner-gsdsimp", "conll"): [*characters, ""] * 4,
        ("coref-gum", "conllu"): [*map("\t".join, english_rows()), ""] * 4,
    }
    for (name, suffix), lines in contents.items():
        (tmp_path / name).mkdir()
        for split in ("train", "dev"):
            (tmp_path / name / f"{split}.{suffix}.gz").write_bytes(gzip.compress("\n".join([*lines, ""]).encode()))
    monkeypatch.setenv("HANLEX_DATA", str(tmp_path))
    monkeypatch.setenv("HANLEX_HOME", str(tmp_path / "home"))
    return {name: tmp_path / name for name, _ in contents}


def test_chinese_gets_whole_names_ordinary_punctuation_and_the_labels_of_version_2(sets, tmp_path):
    first = zh.prepare(sets, tmp_path).train.read_text(encoding="utf-8").split("\n\n")[0]
    assert [(cells[1], cells[6], cells[7]) for cells in (line.split("\t") for line in first.splitlines())] == [
        ("王小明", "5", "nsubj"), ("在", "3", "case"), ("北京", "5", "obl"), ("不", "5", "advmod"),
        ("買", "0", "root"), ("書", "5", "obj"), ("。", "5", "punct"),
    ]  # fmt: skip


def test_english_names_are_the_outermost_and_have_no_title_or_adjective():
    assert en.name_tags(english_rows()) == [
        "O",
        "B-PER",
        "I-PER",
        "O",
        "O",
        "B-ORG",
        "I-ORG",
        "I-ORG",
        "O",
        "O",
        "B-LOC",
        "O",
    ]


@pytest.mark.parametrize(("name", "module"), [("ko", ko), ("en", en)])
def test_a_built_model_names_no_folder_and_serves_as_an_analyzer(name, module, sets, tmp_path, monkeypatch):
    def prepare(data_sets, folder):
        training = module.prepare(data_sets, folder)
        return training._replace(settings={**training.settings, "hidden_size": 16, "layers": 1, "epochs": 8})

    monkeypatch.setattr(module, "RECIPE", module.RECIPE._replace(prepare=prepare))
    assert "not built" in refusal(
        "fit",
        "--config",
        "search",
        "--model.analyzer",
        name,
        "--data.train",
        example("search", "train"),
        "--out",
        tmp_path / "run",
    )
    hanlex("models", "get", name)
    assert not any(
        str(tmp_path).encode() in path.read_bytes() for path in (tmp_path / "home" / "models" / name).iterdir()
    )
    assert (
        validator_faults(hanlex("predict", name, "--text", module.RECIPE.example, "--format", "conllu").out, tmp_path)
        == ""
    )
    (document,) = load(name).predict([module.RECIPE.example])
    assert ("entities" in document) == (name == "en")
    if name == "en":
        lexicon = load(name).module.parser.labels.lexicon
        assert [lexicon[key] for key in ("ate\tVBD", "bought\tVBN", "dies\tVBZ", "better\tJJR")] == [
            "eat",
            "buy",
            "die",
            "good",
        ]
    else:
        assert [word["lemma"] for word in document["sentences"][0]["words"]][2:4] == ["도서관+에서", "책+을"]
        index = fit(
            "search/bm25",
            [{"id": "a", "text": "책을 읽었다"}, {"id": "b", "text": "밥이 좋다"}],
            model={"analyzer": name},
        )
        assert index.retrieve(["책은"], 1)[0].ids.tolist() == ["a"]
