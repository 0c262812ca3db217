import textwrap
import unicodedata

import numpy as np
import pytest
from encoders import tiny_encoder_settings
from helpers import approximately, example, hanlex, refusal, same_state
from torchless import predictions_without_torch
from treebanks import FRENCH, KOREAN, conllu, official_scores, validator_faults

from hanlex import fit, load
from hanlex.data.records.dependency_trees import paragraphs_of
from hanlex.models.analysis.sentence_analyzer import SentenceAnalyzer
from hanlex.models.layers.arborescence import best_trees
from hanlex.models.tasks.analyze import network, runner
from hanlex.models.tasks.analyze.word_labels import edit_of, edited
from hanlex.train import run

pytestmark = pytest.mark.xdist_group("analyze")

SMALL = {"embedding_size": 32, "hidden_size": 32, "layers": 1, "epochs": 12, "learning_rate": 0.02, "cutoff": 1}
QUIET = {"enable_progress_bar": False, "logger": False, "enable_checkpointing": False}
TRAIN, TEST = example("analyze", "train"), example("analyze", "test")
ODD = [
    "Anna doesn't sleep.She\u00a0reads  a\tbook!\r\nWe saw café\u0301 😀👍🏽 a|b _ #1 https://example.org/a?b=1.",
    unicodedata.normalize("NFD", "한글 Zoë sleeps."),
    "\u200b",
    "the cat and " * 150,
]


def trained(treebank, config="analyze", out=None, **settings):
    return fit(config, treebank, treebank, out, model=SMALL | settings, trainer=QUIET)


def words_of(model, text):
    return [word for sentence in model.predict([text])[0]["sentences"] for word in sentence["words"]]


def column(model, text, name):
    return [word[name] for word in words_of(model, text)]


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    folder = tmp_path_factory.mktemp("analyze") / "english"
    trained(TRAIN, out=folder)
    return folder


@pytest.fixture(scope="module")
def korean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("analyze") / "korean"
    trained(conllu(KOREAN) * 3, out=folder)
    return folder


def test_a_document_gets_sentences_words_lemmas_tags_and_trees(english):
    (document,) = load(english).predict(["The teacher didn't open the doors. Maria wrote a book.\nThe cat sleeps"])
    first, second, third = document["sentences"]
    assert [second["text"], third["text"]] == ["Maria wrote a book.", "The cat sleeps"]
    assert [word["lemma"] for word in first["words"]] == ["the", "teacher", "do", "not", "open", "the", "door", "."]
    assert first["multiword_tokens"] == [[3, 4]]
    assert [(word["upos"], word["head"], word["deprel"]) for word in second["words"]] == [
        ("PROPN", 2, "nsubj"), ("VERB", 0, "root"), ("DET", 4, "det"), ("NOUN", 2, "obj"), ("PUNCT", 2, "punct"),
    ]  # fmt: skip
    assert second["words"][3]["feats"] == {"Number": "Sing"}


def test_evaluate_equals_the_script_on_what_predict_writes(english):
    model = load(english)
    raw = "".join(f"{paragraph.text}\n" for paragraph in paragraphs_of(model.read(TEST)))
    found = hanlex("predict", english, "--format", "conllu", stdin=raw.encode()).out
    expected, ours = official_scores(TEST.read_text(encoding="utf-8"), found), model.evaluate(TEST)["metrics"]
    assert {name: ours[name] for name in expected} == pytest.approx(expected)
    given = hanlex("predict", english, TEST, "--format", "conllu").out
    assert ours["las_gold_words"] == pytest.approx(official_scores(TEST.read_text(encoding="utf-8"), given)["las"])
    assert "# sent_id = test-5" in given


@pytest.mark.parametrize("language", ["english", "korean"])
def test_conllu_passes_the_validator(language, request, tmp_path):
    texts = [flag for text in (*ODD, "학생이 학교에 갔다. 밥을 (많이) 먹었다.") for flag in ("--text", text)]
    found = hanlex("predict", request.getfixturevalue(language), TEST, *texts, "--format", "conllu").out
    assert validator_faults(found, tmp_path) == ""
    assert validator_faults(found.replace("\troot\t", "\tsubject\t"), tmp_path) != ""


def test_nothing_but_white_space_is_lost(english):
    for text in ODD:
        assert "".join(column(load(english), text, "text")) == "".join(text.split())


def test_a_sentence_longer_than_the_limit_is_one_tree(english):
    (sentence,) = load(english).predict([["the", "cat", "and"] * 150])[0]["sentences"]
    heads = [word["head"] for word in sentence["words"]]
    assert (len(heads), heads.count(0)) == (450, 1)


def test_wrapped_lines_are_one_paragraph_unless_the_format_is_named(english):
    text = "The old teacher walked to the city. She doesn't like the new houses in the garden. We saw the small cats."
    wrapped = textwrap.fill(text, 48).encode()
    (document,) = hanlex("predict", english, "--format", "jsonl", stdin=wrapped).records()
    assert [sentence["text"].split()[0] for sentence in document["sentences"]] == ["The", "She", "We"]
    assert len(hanlex("predict", english, "--format", "jsonl", "--input-format", "text", stdin=wrapped).records()) == 3


def test_a_users_entries_stay_whole_and_keep_their_tags(english, tmp_path):
    (entries := tmp_path / "entries.tsv").write_text("New York\tPROPN\nR&D\n", encoding="utf-8")
    words = words_of(load(english, user_dictionary=entries), "We visited new york and R&D.")
    assert [word["text"] for word in words] == ["We", "visited", "new york", "and", "R&D", "."]
    assert words[2]["upos"] == "PROPN"


def test_tokens_that_do_not_spell_their_words(tmp_path):
    model = trained(conllu(FRENCH) * 5, out=tmp_path / "run")
    words = words_of(model, "Elle parle du parc.")
    assert [(word["text"], word["start"]) for word in words[2:4]] == [("de", 11), ("le", 11)]
    assert model.evaluate(conllu(FRENCH))["metrics"]["words"] == 1
    found = hanlex("predict", tmp_path / "run", "--text", "Elle parle du parc.", "--format", "conllu").out
    assert "3-4\tdu\t" in found
    assert validator_faults(found, tmp_path) == ""


def spelt(word):
    return "+".join(f"{part['form']}/{part['tag']}" for part in word["morphemes"])


def test_korean_has_kiwis_morphemes_and_the_treebanks_lemmas(korean):
    words = words_of(load(korean), "친구가 도서관에 갔다.")
    assert list(map(spelt, words)) == ["친구/NNG+가/JKS", "도서관/NNG+에/JKB", "가/VV+었/EP+다/EF", "./SF"]
    assert [(part["start"], part["end"]) for part in words[2]["morphemes"]] == [(9, 10), (9, 10), (10, 11)]
    assert [word["lemma"] for word in words[1:3]] == ["도서관+에", "가+았+다"]


def test_a_korean_entry_is_one_morpheme_and_its_word_keeps_its_particle(korean, tmp_path):
    (entries := tmp_path / "entries.txt").write_text("별빛마루\n", encoding="utf-8")
    words = words_of(load(korean, user_dictionary=entries), "친구가 별빛마루에 갔다.")
    assert (words[1]["text"], spelt(words[1])) == ("별빛마루에", "별빛마루/NNP+에/JKB")


def test_without_kiwi_the_treebank_teaches_the_morphemes():
    model = trained(conllu(KOREAN) * 3, morphemes="treebank")
    words = words_of(model, "동생이 학교에 갔다.")
    assert list(map(spelt, words[1:3])) == ["학교/NNG+에/JKB", "가/VV+았/EP+다/EF"]
    assert [(part["start"], part["end"]) for part in words[2]["morphemes"]] == [(8, 9), (8, 9), (9, 10)]
    assert "kiwipiepy" not in model.card.versions


def test_text_in_another_script_gets_a_warning(korean):
    assert "learnt Korean" in hanlex("predict", korean, "--text", "The cat sleeps.").err
    assert hanlex("predict", korean, "--text", "Apple이 갔다.").err == ""


@pytest.mark.parametrize(
    ("seen", "word", "lemma"),
    [
        (("Cities", "city"), "parties", "party"),
        (("먹었다", "먹+었+다"), "읽었다", "읽+었+다"),
        (("Paris", "Paris"), "NASA", "NASA"),
        (("went", "go"), "cats", None),
    ],
)
def test_an_edit_carries_over_to_other_words(seen, word, lemma):
    assert edited(word, edit_of(*seen)) == lemma


def test_listed_lemmas_win_and_an_emoji_is_a_symbol(tmp_path):
    (lemmas := tmp_path / "lemmas.tsv").write_text(
        "cats\tNOUN\tfeline\nthe\tDT\tthat\nsaw\tNOUN\tsaw\n", encoding="utf-8"
    )
    words = words_of(trained(TRAIN, lemmas=str(lemmas)), "We saw the cats😀")
    assert [word["lemma"] for word in words[1:4]] == ["see", "that", "feline"]
    assert (words[4]["upos"], words[4]["deprel"]) == ("SYM", "punct")


def test_listed_names_are_joined_unless_the_treebank_cuts_them(tmp_path):
    (names := tmp_path / "names.txt").write_text("学生医生\n购买课本\n", encoding="utf-8")
    model = trained(example("frames", "train"), names=[str(names)], epochs=1)
    assert column(model, "学生医生购买课本。", "text") == ["学生医生", "购买", "课本", "。"]
    assert column(model, "学生医生购买课本。", "upos")[0] == "PROPN"


def test_a_pretrained_encoder_cuts_chinese_and_spares_the_users_entries(pretrained, tmp_path):
    settings = tiny_encoder_settings("analyze/transformer", pretrained) | {"epochs": 2}
    treebank = example("frames", "train")
    fit("analyze/transformer", treebank, treebank, tmp_path / "run", model=settings, trainer=QUIET)
    (entries := tmp_path / "entries.txt").write_text("购买\n", encoding="utf-8")
    model = load(tmp_path / "run", user_dictionary=entries)
    model.module.parser.network.boundary.bias.data.fill_(100)  # it would cut everywhere
    assert column(model, "学生购买iPhone课本。", "text") == ["学", "生", "购买", "iPhone", "课", "本", "。"]


def test_entities_come_from_a_model_inside(english, tmp_path):
    names = [[("Anna", "B-PER"), ("visited", "O"), ("New", "B-LOC"), ("York", "I-LOC"), (".", "O")]] * 5
    fit("ner", names, out=tmp_path / "ner", trainer=QUIET)
    load(english, entities=tmp_path / "ner").export(tmp_path / "bundle")
    text = "The cat sleeps. Anna visited New York."
    entities = load(tmp_path / "bundle").predict([text])[0]["entities"]
    assert [(text[one["start"] : one["end"]], one["label"]) for one in entities][-2:] == [
        ("Anna", "PER"),
        ("New York", "LOC"),
    ]
    assert "NER=I-LOC|SpaceAfter=No" in hanlex("predict", tmp_path / "bundle", "--text", text, "--format", "conllu").out
    assert "expected a model for ner" in refusal("predict", english, "--set", f"entities={english}", "--text", "a")


def test_a_fresh_process_gives_the_checkpoints_documents_without_torch(english, korean, tmp_path):
    names = [[("Anna", "B-PER"), ("visited", "O"), ("New", "B-LOC"), ("York", "I-LOC"), (".", "O")]] * 5
    fit("ner", names, out=tmp_path / "ner", trainer=QUIET)
    (entries := tmp_path / "entries.txt").write_text("New York\tPROPN\n", encoding="utf-8")
    cases = [
        (load(english, entities=tmp_path / "ner", user_dictionary=entries), "The cat sleeps. Anna visited New York."),
        (load(korean), "아이가 책을 읽었다. 학생이 왔다."),
    ]
    for model, text in cases:
        model.export(tmp_path / "bundle", overwrite=True, onnx=True)
        texts = [text, "", *ODD[:-1]]
        assert predictions_without_torch(tmp_path / "bundle", texts) == approximately(model.predict(texts))
        assert load(tmp_path / "bundle").predict([" "]) == model.predict([" "])
        assert load(tmp_path / "bundle").evaluate(TEST) == model.evaluate(TEST)


def test_where_heads_differ_only_by_rounding_the_bundle_finds_as_likely_a_tree(english, tmp_path, monkeypatch):
    load(english).export(tmp_path / "bundle", onnx=True)
    totals = []

    def recorded(arcs, lengths):
        heads = best_trees(arcs, lengths)
        chosen = np.take_along_axis(arcs, heads[:, :, None], 2)[:, :, 0]
        totals.extend(float(row[:length].sum(dtype=float)) for row, length in zip(chosen, lengths, strict=True))
        return heads

    for module in (runner, network):
        monkeypatch.setattr(module, "best_trees", recorded)
    bundle, run = (column(load(path), ODD[-1], "upos") for path in (tmp_path / "bundle", english))
    assert bundle == run
    pieces = len(totals) // 2
    assert pieces
    assert totals[:pieces] == pytest.approx(totals[pieces:], abs=1e-3)


def test_export_refuses_a_runner_that_finds_other_trees(english, tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "best_trees", lambda arcs, lengths: best_trees(-arcs.clip(min=-50), lengths))
    assert "does not give the model's results" in refusal("export", english, "--out", tmp_path / "bundle")


def links(model, text):
    analyzer = SentenceAnalyzer(str(model))
    analyzer.choose()
    (one,) = analyzer([text])
    return {
        (one.lemmas[word], relation, one.lemmas[head])
        for word, (head, relation) in enumerate(zip(one.heads, one.relations, strict=True))
        if head >= 0
    }


def test_as_an_analyzer_it_gives_its_lemmas_and_links(english, korean):
    expected = {("peter", "nsubj", "read"), ("letter", "obj", "read"), ("do", "aux", "read"), ("book", "obj", "write")}
    assert expected <= links(english, "She wrote a book. Did Peter read the letter?")
    assert {("아이", "nsubj", "읽"), ("책", "obj", "읽"), ("을", "case", "책")} <= links(korean, "아이가 책을 읽었다.")


@pytest.mark.parametrize("config", ["wsd", "chunk", "search/bm25", "terms/c-value"])
def test_other_methods_save_it_inside_as_their_analyzer(config, english, tmp_path):
    name = config if "/" in config else f"{config}/any"
    model = fit(config, example(name, "train"), model={"analyzer": str(english)}, trainer=QUIET)
    model.export(tmp_path / "bundle")
    again = load(tmp_path / "bundle")
    assert any(hasattr(module, "analyses") for module in load(tmp_path / "bundle", runtime="torch").module.modules())
    assert config != "chunk" or again.runtime == "onnx"
    assert again.evaluate(example(name, "test")) == model.evaluate(example(name, "test"))


def test_a_student_learns_from_a_teachers_trees_alone(english, tmp_path):
    (raw := tmp_path / "raw.txt").write_text(
        "\n".join(tree.text for tree in load(english).read(TRAIN)), encoding="utf-8"
    )
    flags = [f"--model.{name}={value}" for name, value in SMALL.items()]
    load(english).export(teacher := tmp_path / "teacher", onnx=True)
    hanlex("distill", teacher, "--config", "analyze", "--data.unlabelled", raw, "--out", tmp_path / "student", *flags)
    assert load(tmp_path / "student").evaluate(TEST)["metrics"]["las"] > 0.5


def test_the_report_draws_both_trees_of_a_wrong_sentence(english, tmp_path):
    (test := tmp_path / "test.conllu").write_text(
        TEST.read_text(encoding="utf-8").replace("\tobj\t", "\tiobj\t"), encoding="utf-8"
    )
    hanlex("evaluate", english, test, "--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.count('aria-label="Expected"') == page.count('aria-label="Found"') >= 3
    assert 'fill="#c22" font-size="11">iobj<' in page


@pytest.mark.parametrize("writes", [1, 2, 4])
def test_a_run_that_stopped_in_any_stage_ends_as_an_unbroken_one(writes, tmp_path, monkeypatch):
    options, write = {"model": SMALL | {"epochs": 3}, "trainer": {"enable_progress_bar": False}}, run.write_checkpoint
    written = []

    def write_and_stop(path, checkpoint):
        written.append(write(path, checkpoint))
        if len(written) == writes:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run, "write_checkpoint", write_and_stop)
        fit("analyze", TRAIN, TEST, tmp_path, **options)
    assert same_state(
        fit("analyze", TRAIN, TEST, tmp_path, resume=True, **options), fit("analyze", TRAIN, TEST, **options)
    )


def test_a_sheet_gets_the_tagged_words(english, tmp_path):
    (sheet := tmp_path / "in.csv").write_text("id,text\n1,The cat sleeps.\n", encoding="utf-8")
    hanlex("predict", english, sheet, "--out", tmp_path / "out.csv")
    assert "The/DT cat/NN sleeps/VBZ ./." in (tmp_path / "out.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--model.morphemes=kiwi"], "is for Korean"),
        (["--model.pretrained=bert"], "analyze/transformer"),
        (["--data.columns=2"], "Leave out --columns"),
        ([f"--data.train={example('tag', 'train')}"], "expected a treebank"),
    ],
)
def test_what_cannot_be_obeyed_is_refused(flags, message, tmp_path):
    assert message in refusal("fit", "--config", "analyze", "--data.train", TRAIN, "--out", tmp_path / "run", *flags)
