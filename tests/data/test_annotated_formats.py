"""Annotated text in, and spans out."""

import gzip
import json
import unicodedata

import openpyxl
import pytest
from helpers import example, hanlex, refusal

from hanlex import HanlexError
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.resources.word_lists import Entry, read_word_list
from hanlex.eval.tasks import TASKS

ROWS = [
    [("Kim", "NNP", "B-PER"), ("met", "VBD", "O"), ("#", "#", "O"), ('"', "``", "O"), ("_", "SYM", "O")],
    [("New", "NNP", "B-LOC"), ("York", "NNP", "I-LOC"), (",", ",", "O"), ("null", "NN", "O")],
]
CONLLU = """# sent_id = 1
# text = Kim can't go.
1\tKim\tKim\tPROPN\tNNP\t_\t4\tnsubj\t_\tNER=B-PER
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_
2\tca\tcan\tAUX\tMD\t_\t4\taux\t_\t_
3\tn't\tnot\tPART\tRB\t_\t4\tadvmod\t_\t_
4\tgo\tgo\tVERB\tVB\t_\t0\troot\t_\tSpaceAfter=No
5\t.\t.\tPUNCT\t.\t_\t4\tpunct\t_\t_

"""


def read(task, source, columns=None):
    return TASKS[task].read(source, ReadOptions(columns=columns))


def marked(sentences):
    return [[(one.text[start:end], label) for start, end, label in zip(*one.spans, strict=True)] for one in sentences]


def written(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "file"
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def columns(separator, cell=str, gap=""):
    return f"{gap}\n".join("".join(separator.join(map(cell, token)) + "\n" for token in row) for row in ROWS)


def quoted(cell):
    return '"' + cell.replace('"', '""') + '"' if cell in ',"' else cell


SAVED = {
    "tabs": columns("\t"),
    "spaces": columns(" "),
    "CSV with a header": "Word,POS,Label\n" + columns(",", quoted, ",,"),
    "a title, CRLF and gzip": gzip.compress(
        ("My data\nword\tpos\tner\n" + columns("\t")).replace("\n", "\r\n").encode()
    ),
    "all quoted": columns("\t", lambda cell: '"' + cell.replace('"', '""') + '"'),
    "padded cells": columns(" \t "),
    "UTF-16": columns("\t").encode("utf-16"),
    "comments and documents": "-DOCSTART- -X- O\n\n# sent_id = 1\n" + columns(" "),
    "BIOES": columns("\t").replace("B-PER", "S-PER").replace("I-LOC", "E-LOC"),
    "BILOU": columns("\t").replace("B-PER", "U-PER").replace("I-LOC", "L-LOC"),
    "IOB1": columns("\t").replace("B-", "I-"),
    "another layer": "\n".join("".join(f"{a} {b} B-NP {c}\n" for a, b, c in row) for row in ROWS),
    "numbered": "\n".join("".join(f"{n}\t{a}\t{b}\t{c}\n" for n, (a, b, c) in enumerate(row, 1)) for row in ROWS),
    "JSON Lines": "".join(
        json.dumps(dict(zip(("tokens", "pos", "labels"), zip(*row, strict=True), strict=True))) + "\n" for row in ROWS
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_every_way_to_save_columns_reads_the_same(name, tmp_path):
    sentences = read("ner", written(tmp_path, SAVED[name]))
    assert marked(sentences) == [[("Kim", "PER")], [("New York", "LOC")]]
    assert [list(zip(one.words, one.pos, strict=True)) for one in sentences] == [[t[:2] for t in row] for row in ROWS]


def test_a_workbook_and_records_in_memory(tmp_path):
    book = openpyxl.Workbook()
    for row in (*ROWS[0], (), *ROWS[1]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    expected = [[("Kim", "PER")], [("New York", "LOC")]]
    assert marked(read("ner", tmp_path / "book.xlsx")) == marked(read("ner", ROWS)) == expected
    record = {"text": "在北京。", "spans": [{"start": 1, "end": 3, "label": "LOC"}]}
    assert marked(read("ner", [record])) == [[("北京", "LOC")]]


def test_gold_word_boundaries_beside_characters_are_read_only_for_segmenting(tmp_path):
    path = written(tmp_path, "在\tB\tO\n北\tB\tB-LOC\n京\tI\tI-LOC\n\n好\tB\tO\n")
    assert read("ner", path)[0].pos is None
    assert read("segment", path)[0].words == ["在", "北京"]


def test_the_space_column_in_any_spelling(tmp_path):
    sentence = "가\tNNG\t0.0\tB-X\n는\tJX\tTRUE\tO\n나\tNNG\t０\tO\n\n"
    path = written(tmp_path, sentence * 9 + sentence.replace("TRUE", "n/a"))
    assert [(one.text, one.pos) for one in read("ner", path)] == [("가는 나", ("NNG", "JX", "NNG"))] * 9


def test_columns_can_be_chosen(tmp_path):
    path = written(tmp_path, columns("\t"))
    assert marked(read("tag", path, "1,2"))[1][0] == ("New", "NNP")
    assert read("ner", path, "pos=-")[0].pos is None
    assert "no column 7" in refusal("data", "check", path, "--task", "ner", "--columns", "7")
    assert "mark no spans" in refusal("data", "check", path, "--task", "ner", "--columns", "1,2")


def test_conllu_serves_every_task(tmp_path):
    path = written(tmp_path, CONLLU)
    assert marked(read("tag", path))[0][1:3] == [("ca", "AUX"), ("n't", "PART")]
    assert marked(read("tag", path, "xpos"))[0][0] == ("Kim", "NNP")
    assert marked(read("ner", path)) == [[("Kim", "PER")]]
    assert read("segment", path)[0].text == "Kim can't go."


def test_lines_of_words_with_or_without_tags(tmp_path):
    tagged = written(tmp_path, "[中国/ns 政府/n]nt 1/2/m\n\n好/a 。/w\n", "gb18030")
    assert marked(TASKS["tag"].read(tagged, ReadOptions("gb18030")))[0] == [("中国", "ns"), ("政府", "n"), ("1/2", "m")]
    assert [one.text for one in read("segment", written(tmp_path, "你好 世界\n早上 好\n"))] == ["你好世界", "早上好"]


def test_unusable_sentences_are_counted(tmp_path):
    path = written(tmp_path, columns("\t") + "\nhalf\tNN\n\n" + columns("\t"))
    outcome = hanlex("data", "check", path, "--task", "ner", "--json")
    assert outcome.json()["items"] == 4
    assert "skipped 1 sentence with a line that has not 3 columns (line 12" in outcome.err
    assert "no labels" in refusal("data", "check", written(tmp_path, "plain text\n"), "--task", "tag")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("New York\nApollo 11\n", [Entry("New York"), Entry("Apollo 11")]),
        ("云计算 5 n\n北京 LOC\n", [Entry("云计算", "n", 5), Entry("北京", "LOC")]),
        ("name,type\nNew York,LOC\n", [Entry("New York", "LOC")]),
        ("word\tfrequency\tis_word\n网红\t4\tTrue\n的网\t3\tFalse\n", [Entry("网红", "", 4)]),
    ],
)
def test_word_lists(content, expected, tmp_path):
    assert read_word_list(written(tmp_path, content)) == expected


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spans")
    for task in ("segment", "tag", "ner", "chunk"):
        hanlex("fit", "--config", task, "--data.train", example(task, "train"), "--out", folder / task)
    return folder


def test_text_output(runs):
    assert hanlex("predict", runs / "segment", "--text", "我们去北京。").out == "我们 去 北京 。\n"
    assert hanlex("predict", runs / "tag", "--text", "我们去北京。").out == "我们/r 去/v 北京/ns 。/w\n"
    assert hanlex("predict", runs / "ner", "--text", "김민수는 서울에 갔다.").out == "[PS 김민수]는 [LC 서울]에 갔다.\n"
    assert (
        hanlex("predict", runs / "chunk", "--text", "We don't like cold tea.").out
        == "[NP We] [VP don't like] [NP cold tea].\n"
    )


@pytest.mark.parametrize("task", ["segment", "tag", "ner", "chunk"])
def test_conllu_output_reads_back_as_the_same_spans(runs, task, tmp_path):
    texts = "".join(one.text + "\n" for one in read(task, example(task, "test"))).encode()
    results = hanlex("predict", runs / task, "--format", "jsonl", stdin=texts).records()
    output = written(tmp_path, hanlex("predict", runs / task, "--format", "conllu", stdin=texts).out)
    assert marked(read(task, output)) == [
        [(one["text"], one["label"]) for one in result["spans"]] for result in results
    ]


def test_conllu_keeps_what_it_came_with(runs):
    lines = hanlex("predict", runs / "chunk", "--format", "conllu", stdin=CONLLU.encode()).out.split("\n")
    assert [line.rpartition("\t")[0] for line in lines] == [line.rpartition("\t")[0] for line in CONLLU.split("\n")]
    assert lines[2].split("\t")[9].startswith("NER=B-PER|Chunk=B-NP|Confidence=")


@pytest.mark.parametrize("task", ["tag", "ner", "chunk"])
def test_predict_takes_the_annotated_file(runs, task):
    results = hanlex("predict", runs / task, example(task, "train"), "--format", "jsonl").records()
    found = [[(one["text"], one["label"]) for one in result["spans"]] for result in results]
    assert found == marked(read(task, example(task, "train")))


def test_text_that_only_looks_like_a_table_stays_text(runs):
    lines = ["a b", "", "c d", "e f", "", "{g", "and/or"]
    results = hanlex("predict", runs / "chunk", "--format", "jsonl", stdin="\n".join(lines).encode()).records()
    assert [result["input"] for result in results] == lines


def test_decomposed_and_full_width_text_gets_the_same_spans(runs):
    def labelled(task, text):
        (result,) = hanlex("predict", runs / task, "--format", "jsonl", "--text", text).records()
        return [(unicodedata.normalize("NFKC", span["text"]), span["label"], span["score"]) for span in result["spans"]]

    korean = "김민수는 서울에 갔다."
    assert labelled("ner", unicodedata.normalize("NFD", korean)) == labelled("ner", korean) != []
    assert labelled("segment", "他用ｉＰａｄ看１２本书") == labelled("segment", "他用iPad看12本书")


@pytest.mark.parametrize(
    "item", [5, {}, {"words": "ab"}, {"words": ["a"], "pos": []}, {"words": ["a", ""]}, {"words": [1]}]
)
def test_a_bad_item_is_named(runs, item):
    from hanlex import load

    with pytest.raises(HanlexError, match="item 2"):
        load(runs / "chunk").predict(["fine", item])
