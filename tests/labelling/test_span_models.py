"""Dictionaries, gazetteers, analyzers and encoders."""

import shutil
import sys

import pytest
from helpers import approximately, example, hanlex, refusal, same_state

from hanlex import HanlexError, fit, load
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.resources.word_lists import jieba_dictionary
from hanlex.eval.tasks import TASKS
from hanlex.models.analysis import tools
from hanlex.text.sentences import with_offsets
from hanlex.train.stage_modules import StageModule


def spans(model, item):
    return [(span["text"], span["label"]) for span in model.predict([item])[0]["spans"]]


def words(model, text):
    return [text for text, _ in spans(model, text)]


def listing(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def segmenter(tmp_path_factory):
    out = tmp_path_factory.mktemp("segmenter") / "run"
    fit("segment", example("segment", "train"), out=out)
    return out


def test_white_space_always_ends_a_word_and_nothing_is_dropped(segmenter):
    assert words(load(segmenter), "图书 馆\t图书馆") == ["图书", "馆", "图书馆"]
    for text in ("ㅠ" * 10_000, "我们去北京，" * 3000, "👩‍💻e\u0301\u200b ([𠮷"):
        assert "".join(words(load(segmenter), text)) == "".join(text.split())


def test_a_user_dictionary_outranks_the_model_and_stays_in_the_bundle(segmenter, tmp_path):
    assert "去北" not in words(load(segmenter), "我们去北京")
    path = listing(tmp_path / "mine.txt", "去北\nPad\n")
    load(segmenter, user_dictionary=path).export(tmp_path / "bundle")
    path.unlink()
    assert words(load(tmp_path / "bundle"), "我们去北京") == ["我们", "去北", "京"]
    assert "Pad" not in words(load(tmp_path / "bundle"), "他用iPad看书")


def test_a_user_dictionary_may_bring_its_own_labels(tmp_path):
    model = fit(
        "ner", example("ner", "train"), model={"user_dictionary": listing(tmp_path / "a", "서울 우유\tBRAND\n")}
    )
    assert spans(model, "김민수는 서울 우유를 샀다.") == [("김민수", "PS"), ("서울 우유", "BRAND")]
    with pytest.raises(HanlexError, match="has no label"):
        fit("ner", example("ner", "train"), model={"user_dictionary": listing(tmp_path / "b", "우유\n")})


def test_a_gazetteer_finds_names_that_training_never_saw(tmp_path):
    names = [first + second for first in "bcdfghjk" for second in ("ab", "ec", "id", "of")]
    listed = names[::2]
    rows = [[("see", "O"), (name, "B-X" if name in listed else "O"), ("now", "O")] for name in names]
    settings = {"templates": ["listed.place"], "gazetteers": [listing(tmp_path / "names", "\n".join([*listed, "zuz"]))]}
    model = fit("ner", rows, model=settings)
    assert spans(model, "see ZUZ now") == [("ZUZ", "X")]
    assert spans(model, "see zaz now") == []


@pytest.mark.parametrize(("task", "expected"), [("ner", "kiwi"), ("tag", "learned"), ("chunk", "words")])
def test_the_analyzer_is_chosen_by_the_training_tokens(task, expected):
    assert tools.choose_analyzer(TASKS[task].read(example(task, "train"), ReadOptions())) == expected


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("words", "Dr. Kim doesn’t own U.S. shares, 3.5%.", "Dr. Kim does n't own U.S. shares , 3.5 % ."),
        ("kiwi", "그는 갔다", "그 는 가 었 다"),
        ("kiwi", "지난 봄", "지나 ㄴ 봄"),
        ("kiwi-contracted", "그는 갔다", "그 는 갔 다"),
        ("jieba", "我們喜歡圖書館", "我們 喜歡 圖書館"),
        ("jieba", "图书 馆 很 大", "图书 馆 很 大"),
        ("characters", "北 京e\u0301", "北 京 e\u0301"),
    ],
)
def test_analyzers(name, text, expected):
    assert list(with_offsets(tools.analyze(name, [text])[0]).words) == expected.split()


def test_a_spacy_pipeline_gives_tokens_and_tags(tmp_path):
    spacy = pytest.importorskip("spacy")
    pipeline = spacy.blank("en")
    pipeline.add_pipe("attribute_ruler").add([[{"ORTH": "ca"}]], {"TAG": "MD"})
    pipeline.to_disk(tmp_path / "pipeline")
    (sentence,) = tools.analyze(f"spacy:{tmp_path / 'pipeline'}", ["We  can't"])
    assert (sentence.words, sentence.starts, sentence.pos) == (("We", "ca", "n't"), (0, 4, 6), ("", "MD", ""))
    with pytest.raises(HanlexError, match="no such spaCy pipeline"):
        tools.analyze("spacy:numpy", ["a"])


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "jieba", None)
    with pytest.raises(HanlexError, match="pip install jieba"):
        jieba_dictionary()


def test_own_models_as_the_analyzer_are_saved_inside(segmenter, tmp_path):
    own = shutil.copytree(segmenter, tmp_path / "segmenter")
    tagger = fit("tag", example("tag", "train"), out=tmp_path / "tagger", model={"analyzer": str(own)})
    tagged = TASKS["tag"].read(example("tag", "train"), ReadOptions())
    rows = [
        [(word, tag, "B-LOC" if tag == "ns" else "O") for word, tag in zip(one.words, one.spans.labels, strict=True)]
        for one in tagged
    ]
    fit("ner", rows, model={"analyzer": f"{own},{tmp_path / 'tagger'}"}).export(tmp_path / "bundle")
    shutil.rmtree(own)
    shutil.rmtree(tmp_path / "tagger")
    model, text = load(tmp_path / "bundle"), "学生们喜欢新技术，在上海工作。"
    (sentence,) = model.module.sentences([text])
    assert list(zip(sentence.words, sentence.pos, strict=True)) == spans(tagger, text)
    assert list(sentence.words) == words(load(segmenter), text)
    assert spans(model, text) == [("上海", "LOC")]
    assert "no such analyzer" in refusal("predict", tmp_path / "bundle", "--set", "analyzer=kiwy")


def test_a_tagger_of_unspaced_text_learns_its_own_words_and_can_change_its_analyzer(tmp_path):
    fit("tag", example("tag", "train"), out=tmp_path / "run")
    assert words(load(tmp_path / "run"), "朋友们都喜欢新技术") == ["朋友", "们", "都", "喜欢", "新", "技术"]
    assert words(load(tmp_path / "run"), "朋友们 都 喜欢 新技术") == ["朋友们", "都", "喜欢", "新技术"]
    assert words(load(tmp_path / "run", analyzer="jieba"), "人工智能很好") == ["人工智能", "很", "好"]


def test_missing_parts_of_speech_are_guessed_and_given_ones_kept():
    tokenizer = fit("chunk", example("chunk", "train")).module.tokenizer
    (sentence,) = tokenizer.sentences(["The dog is sleeping quietly."])
    assert tokenizer([sentence]).pos == ["DT", "NN", "VBZ", "VBG", "RB", "."]
    assert tokenizer([sentence._replace(pos=["DET", "NNP", "AUX", "", "", ""])]).pos[:3] == ["DT", "NNP", "VBZ"]


@pytest.mark.parametrize("units", ["characters", "subwords"])
def test_the_neural_model_learns_from_its_pieces(units):
    model = fit(
        "chunk/neural", *[example("chunk", "train")] * 2, model={"units": units, "templates": ["space", "length"]}
    )
    assert model.card.dev_scores["f1"] > 0.9
    assert (len(model.module.network.encoder.tokenizer.encode("the").ids) == 1) == (units == "subwords")


def test_a_pretrained_encoder_takes_the_place_of_ours_and_is_saved_inside(pretrained, tmp_path):
    shutil.copytree(pretrained, tmp_path / "bert")
    settings = {"pretrained": str(tmp_path / "bert"), "pretrained_learning_rate": 0.003, "epochs": 6}
    model = fit("chunk/neural", *[example("chunk", "train")] * 2, model=settings)
    assert model.card.dev_scores["f1"] > 0.8
    model.export(tmp_path / "bundle", onnx=False)
    shutil.rmtree(tmp_path / "bert")
    texts = ["The cat sat.", "", "The students are reading in the garden and " * 9]  # more pieces than it has positions
    assert load(tmp_path / "bundle").predict(texts) == approximately([model.predict([text])[0] for text in texts])
    with pytest.raises(HanlexError, match="cannot be loaded"):
        fit("chunk/neural", example("chunk", "train"), model={"pretrained": str(tmp_path)})


@pytest.mark.parametrize(
    "options",
    [
        ("ner/crf", "--model.iterations=60"),
        ("ner/crf", "--model.iterations=60", "--model.analyzer=learned"),
        ("ner/neural", "--model.epochs=4"),
        ("ner/hmm", "--model.rounds=4", f"--data.unlabelled={example('ner', 'test')}"),
        ("entity-type/ensemble", "--model.entries=2", "--model.step=1"),
    ],
    ids=lambda options: options[0],
)
def test_a_resumed_run_ends_like_an_unbroken_one(options, tmp_path, monkeypatch):
    command = "fit", "--config", *options, "--data.train", example("ner", "train")
    hanlex(*command, "--out", tmp_path / "whole")

    def interrupt(module):
        if module.current_epoch == 2:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(StageModule, "on_train_epoch_start", interrupt)
        hanlex(*command, "--out", tmp_path / "broken", expect=130)
    hanlex("fit", "--resume", "--out", tmp_path / "broken")
    assert same_state(load(tmp_path / "broken"), load(tmp_path / "whole"))


def test_a_run_stopped_before_its_analyzer_is_learnt_resumes(tmp_path, monkeypatch):
    command = "fit", "--config", "tag", "--data.train", example("tag", "train")
    hanlex(*command, "--out", tmp_path / "whole")

    def interrupt(module):
        if module.stage.name == "segmenter":
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(StageModule, "on_train_epoch_start", interrupt)
        hanlex(*command, "--out", tmp_path / "broken", expect=130)
    hanlex("fit", "--resume", "--out", tmp_path / "broken")
    assert same_state(load(tmp_path / "broken"), load(tmp_path / "whole"))


def test_unlabelled_text_is_refused_where_it_would_go_unused(tmp_path):
    path = example("ner", "train")
    assert "does not learn" in refusal(
        "fit", "-c", "ner", "--data.train", path, "--data.unlabelled", path, "--out", tmp_path / "a"
    )


@pytest.mark.parametrize(
    ("task", "name", "suffix", "peer"),
    [("segment", "zh-gsd", "seg.txt", 0.9279), ("ner", "ko-ner-klp2016", "conll", 0.8049)],
)
def test_the_recommended_method_beats_crfsuites_score(data_sets, task, name, suffix, peer):
    model = fit(task, data_sets(name) / f"train.{suffix}.gz")
    assert model.evaluate(data_sets(name) / f"test.{suffix}.gz")["metrics"]["f1"] > peer
