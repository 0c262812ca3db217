"""Files as other tools write them. The texts are model-written."""

import bz2
import gzip
import io
import json
import logging
import lzma
import sys
import tarfile
import zipfile
from itertools import chain

import docx
import pandas
import pyarrow
import pyarrow.parquet
import pytest
from helpers import example, hanlex, hanlex_process

from hanlex import HanlexError, fit, load
from hanlex.data.formats.reading import ReadOptions
from hanlex.eval.tasks import TASKS

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

TEXT = "Mina lives in Busan"
WORDS, TAGS = TEXT.split(), ["B-PER", "O", "O", "B-LOC"]
ENTITIES = [("Mina", "PER"), ("Busan", "LOC")]
OFFSETS = [[0, 4, "PER"], [14, 19, "LOC"]]
SPANS = [dict(zip(("start", "end", "label"), span, strict=True)) for span in OFFSETS]
STUDIO_SPANS = [
    {"start": start, "end": end, "text": TEXT[start:end], "labels": [label]} for start, end, label in OFFSETS
]
REVIEWS = [("good film", "pos"), ("bad film", "neg")]
PAIRS = [("Open the file", "파일 열기"), ("Close it", "닫기")]


@pytest.fixture
def read(tmp_path):
    def read(task, content, name="file", **options):
        if not isinstance(content, str | bytes):
            content = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in content)
        (path := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return (TASKS[task].read_training or TASKS[task].read)(path, ReadOptions(**options))

    return read


def spans_of(sentences):
    return [(own.text[start:end], label) for own in sentences for start, end, label in zip(*own.spans, strict=True)]


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        (member := tarfile.TarInfo("data/train.tsv")).size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def parquet(columns, features):
    table = pyarrow.table(columns, metadata={"huggingface": json.dumps({"info": {"features": features}})})
    pyarrow.parquet.write_table(table, buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        pytest.param([{"id": 1, "text": TEXT, "label": OFFSETS, "Comments": []}], id="doccano"),
        pytest.param(
            [{"text": TEXT, "entities": [{"start_offset": a, "end_offset": b, "label": c} for a, b, c in OFFSETS]}],
            id="doccano relations",
        ),
        pytest.param([[[TEXT, {"entities": OFFSETS}]]], id="spaCy"),
        pytest.param(
            [{"text": TEXT, "spans": SPANS, "answer": "accept"}, {"text": TEXT, "spans": SPANS, "answer": "reject"}],
            id="Prodigy",
        ),
        pytest.param([[{"id": 1, "text": TEXT, "label": STUDIO_SPANS}]], id="Label Studio, short"),
        pytest.param(
            [[{"data": {"text": TEXT}, "annotations": [{"result": [{"value": span} for span in STUDIO_SPANS]}]}]],
            id="Label Studio",
        ),
        pytest.param(
            [{"text": TEXT, "label": {"PER": {"Mina": [[0, 3]]}, "LOC": {"Busan": [[14, 18]]}}}], id="CLUENER"
        ),
        pytest.param([{"tokens": WORDS, "ner_tags": TAGS, "spans": ["PER: Mina", "LOC: Busan"]}], id="WikiANN"),
        pytest.param(
            [
                {
                    "document": [
                        {
                            "sentence": [
                                {"form": TEXT, "NE": [{"begin": a, "end": b, "label": c} for a, b, c in OFFSETS]}
                            ]
                        }
                    ]
                }
            ],
            id="Modu",
        ),
        pytest.param(
            parquet(
                {"tokens": [WORDS], "ner_tags": [[1, 0, 0, 2]]},
                {"ner_tags": {"feature": {"names": ["O", "B-PER", "B-LOC"]}}},
            ),
            id="Parquet",
        ),
        pytest.param("Mina PER-B\nlives O\nin O\nBusan LOC-B\n", id="suffix"),
        pytest.param("Mina\tPER_B\nlives\t-\nin\t-\nBusan\tLOC_B\n", id="suffix with an underscore"),
        pytest.param(
            "## 컬럼명 : CHAR\tNE_TAG\n## klue-ner-v1_train_00001_wikitree\t<Mina:PER> lives in <Busan:LOC>\n"
            + "".join(
                f"{letter}\t{tag}\n"
                for letter, tag in zip(TEXT, ["B-PER", *["I-PER"] * 3, *"O" * 10, "B-LOC", *["I-LOC"] * 4], strict=True)
            ),
            id="KLUE",
        ),
    ],
)
def test_entities(read, content):
    assert spans_of(read("ner", content)) == ENTITIES


def test_numbered_tags_need_their_names(read, tmp_path):
    rows = [{"tokens": WORDS, "ner_tags": [1, 0, 0, 2]}]
    with pytest.raises(HanlexError, match="numbers, with no names"):
        read("ner", rows)
    features = {"ner_tags": {"feature": {"names": ["O", "B-PER", "B-LOC"]}}, "label": {"names": ["neg", "pos"]}}
    (tmp_path / "dataset_info.json").write_text(json.dumps({"features": features}))
    assert spans_of(read("ner", rows)) == ENTITIES
    assert read("classify", [{"text": "good film", "label": 1}, {"text": "bad film", "label": 0}]) == REVIEWS


@pytest.mark.parametrize(
    ("task", "labels"),
    [("ner", ["PER", "LOC"]), ("chunk", ["NP", "VP", "PP", "NP"]), ("tag", ["NNP", "VBZ", "IN", "NNP"])],
)
def test_each_task_takes_its_own_column_of_conll_2003(read, task, labels):
    columns = {
        "tokens": WORDS,
        "pos_tags": ["NNP", "VBZ", "IN", "NNP"],
        "chunk_tags": ["B-NP", "B-VP", "B-PP", "B-NP"],
        "ner_tags": TAGS,
    }
    lines = "-DOCSTART- -X- -X- O\n\n" + "".join(
        " ".join(cells) + "\n" for cells in zip(*columns.values(), strict=True)
    )
    for content in (lines, [columns]):
        assert [label for _, label in spans_of(read(task, content))] == labels


def test_the_annotators_column_is_no_part_of_speech(read):
    (sentence, _) = read("ner", "1\tMina\tB-PER\t-\tone\n2\tleft\tO\t-\t-\n\n1\tShe\tO\t-\t-\n2\tleft\tO\t-\t-\n")
    assert not sentence.pos


def test_sejong_gives_morphemes(read):
    lines = "BTAA0001-00000001\t학교에\t학교/NNG + 에/JKB\nBTAA0001-00000002\t갔다.\t가/VV + 았/EP + 다/EF + ./SF\n"
    (sentence,) = read("tag", lines)
    assert (sentence.text, list(sentence.spans.labels)) == ("학교에 갔다.", ["NNG", "JKB", "VV", "EP", "EF", "SF"])


def test_a_klue_treebank(read):
    lines = "## klue-dp-v1_train_00000_wikitree\t비가 온다\n"
    lines += "1\t비가\t비 가\tNNG+JKS\t2\tNP_SBJ\n2\t온다\t오 ㄴ다\tVV+EF\t0\tVP\n"
    (tree,) = read("analyze", lines)
    assert (list(tree.words), list(tree.heads)) == (["비가", "온다"], [2, 0])


FRAME = pandas.DataFrame(REVIEWS, columns=["text", "label"])
TABLE = FRAME.to_csv(sep="\t", index=False).encode()


@pytest.mark.parametrize(
    "content",
    [
        *(FRAME.to_json(orient=orient) for orient in ("columns", "index", "split", "records", "table")),
        *(pack(TABLE) for pack in (gzip.compress, bz2.compress, lzma.compress, zstd.compress, tarred)),
        zipped({"README.md": "About", "train.tsv": TABLE}),
        parquet({"text": FRAME.text, "label": [1, 0]}, {"label": {"names": ["neg", "pos"]}}),
        [{"text": text, "cats": {"pos": label == "pos", "neg": label == "neg"}} for text, label in REVIEWS],
        [
            [
                {"data": {"text": text}, "annotations": [{"result": [{"value": {"choices": [label]}}]}]}
                for text, label in REVIEWS
            ]
        ],
        [
            {
                "guid": f"ynat-v1_train_0000{number}",
                "title": text,
                "label": label,
                "url": f"https://news.example/read?id=0000000{number}",
                "date": f"2016.06.30. 오전 10:3{number}",
            }
            for number, (text, label) in enumerate(REVIEWS)
        ],
    ],
    ids=lambda content: type(content).__name__,  # packed bytes hold the time of day
)
def test_labelled_texts(read, content):
    assert read("classify", content) == REVIEWS


def test_a_rejection_in_prodigy_is_an_example_of_the_opposite(read):
    rows = [
        {"text": text, "label": "FUN", "answer": answer}
        for text, answer in zip("abc", ("reject", "accept", "ignore"), strict=True)
    ]
    assert read("classify", rows) == [("a", "not FUN"), ("b", "FUN")]


def test_a_file_within_an_archive(read, tmp_path):
    with pytest.raises(HanlexError, match="Name one, as"):
        read("transliterate", zipped({"train.tsv": "roma\t로마\n", "test.tsv": "anna\t안나\n"}))
    assert TASKS["transliterate"].read(tmp_path / "file" / "test.tsv", ReadOptions())[0].source == "anna"


def units(template):
    return "".join(template.format(*pair) for pair in PAIRS)


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(
            [{"id": "1", "translation": {"en": source, "ko": target}} for source, target in PAIRS], id="Hugging Face"
        ),
        pytest.param(
            '<?xml version="1.0"?><!DOCTYPE tmx SYSTEM "tmx11.dtd"><tmx version="1.1"><header srclang="EN-US"/><body>'
            + units('<tu><tuv lang="KO"><seg>{1}</seg></tuv><tuv lang="EN-US"><seg>{0}</seg></tuv></tu>')
            + "</body></tmx>",
            id="OmegaT",
        ),
        pytest.param(
            (
                '<?xml version="1.0" encoding="utf-16"?><tmx version="1.4"><header srclang="en-US"/><body>'
                + units(
                    '<tu><prop type="x-Context">0, 0</prop><tuv xml:lang="en-US">'
                    '<seg><bpt i="1">&lt;b&gt;</bpt>{0}<ept i="1">&lt;/b&gt;</ept></seg></tuv>'
                    '<tuv xml:lang="ko-KR"><seg>{1}</seg></tuv></tu>'
                )
                + "</body></tmx>"
            ).encode("utf-16"),
            id="Trados",
        ),
        pytest.param(
            '<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">'
            '<file source-language="en" target-language="ko"><body>'
            + units('<trans-unit><source><g id="1">{0}</g></source><target>{1}</target></trans-unit>')
            + "</body></file></xliff>",
            id="XLIFF 1.2",
        ),
        pytest.param(
            '<xliff version="2.0" srcLang="en" trgLang="ko"><file>'
            + units("<unit><segment><source>{0}</source><target>{1}</target></segment></unit>")
            + "</file></xliff>",
            id="XLIFF 2",
        ),
        pytest.param(
            'msgid ""\nmsgstr "Language: ko\\n"\n\n#, fuzzy\nmsgid "Cut"\nmsgstr "붙이기"\n\n'
            + units('#note\nmsgid "{0}"\nmsgstr "{1}"\n\n'),
            id="PO",
        ),
    ],
)
def test_translations(read, content):
    assert [(pair.source, pair.target) for pair in read("align", content)] == PAIRS


def test_names_of_the_news_workshop(read):
    content = (
        '<?xml version="1.0"?><TransliterationCorpus SourceLang="English" TargetLang="Korean"><Name ID="1">'
        '<SourceName>anna</SourceName><TargetName ID="1">안나</TargetName><TargetName ID="2">애나</TargetName></Name>'
        "</TransliterationCorpus>"
    )
    assert [(pair.source, list(pair.targets)) for pair in read("transliterate", content)] == [
        ("anna", ["안나", "애나"])
    ]


def test_trec_documents_and_topics_keep_their_ids(tmp_path):
    (tmp_path / "docs").write_text(
        "".join(
            f"<DOC>\n<DOCNO> AP-{word} </DOCNO>\n<TEXT>\n{word} & more\n</TEXT>\n</DOC>\n" for word in ("wine", "tea")
        )
    )
    (tmp_path / "topics").write_text(
        "<top>\n<num> Number: 051\n<title> Topic: tea\n\n<desc> Description:\nwine\n</top>\n"
    )
    fit("search/bm25", tmp_path / "docs", out=tmp_path / "run")
    (line,) = hanlex("predict", tmp_path / "run", tmp_path / "topics", "--format", "trec").out.splitlines()
    assert line.split()[:3] == ["51", "Q0", "AP-tea"]


def pdf(text):
    stream = f"BT /F1 12 Tf 10 50 Td ({text}) Tj ET"
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>>>",
        f"<</Length {len(stream)}>>stream\n{stream}\nendstream",
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
    ]
    content, table = "%PDF-1.4\n", "xref\n0 6\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(content):010} 00000 n \n"
        content += f"{number} 0 obj\n{body}\nendobj\n"
    return f"{content}{table}trailer<</Size 6/Root 1 0 R>>\nstartxref\n{len(content)}\n%%EOF".encode()


def test_a_folder_of_documents_with_one_odd_file(tmp_path, caplog):
    (document := docx.Document()).add_paragraph("from Word")
    document.save(tmp_path / "a.docx")
    section = '<hs:sec xmlns:hs="s" xmlns:hp="p"><hp:p><hp:run><hp:t>한글 문서</hp:t></hp:run></hp:p></hs:sec>'
    files = {
        "b.html": b"<!DOCTYPE html><html><script>hidden()</script><body><p>from a &amp; page</p></body></html>",
        "c.pdf": pdf("from a PDF"),
        "d.hwpx": zipped({"mimetype": "application/hwp+zip", "Contents/section0.xml": section}),
        "e.rtf": rb"{\rtf1\ansi rich {\b text}}",
        "f.webp": b"RIFF\0\0\0\0WEBPVP8 " + bytes(range(256)),
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    with caplog.at_level(logging.WARNING):
        documents = TASKS["search"].read_training(tmp_path, ReadOptions())
    assert [document.text.strip() for document in documents] == [
        "from Word",
        "from a & page",
        "from a PDF",
        "한글 문서",
        "rich text",
    ]
    assert "skipped 1 file" in caplog.text
    assert "f.webp" in caplog.text


@pytest.mark.parametrize(
    ("task", "content", "name"),
    [
        ("classify", '<xliff version="1.2"><file></file></xliff>', "XLIFF"),
        ("ner", 'msgid "a"\nmsgstr "b"\n', "PO"),
        ("transliterate", pdf("anna"), "PDF"),
    ],
    ids=lambda value: ascii(value)[:12],
)
def test_a_format_that_the_task_cannot_use_is_refused_by_name(read, task, content, name):
    with pytest.raises(HanlexError, match=name):
        read(task, content)


def test_a_treebank_is_never_read_as_lines_of_text():
    path = example("analyze", "test")
    with pytest.raises(HanlexError, match="CoNLL-U"):
        list(TASKS["classify"].read_items(path, ReadOptions()))
    texts = list(chain(*TASKS["frames"].read_items(path, ReadOptions())))
    assert len(texts) == len(TASKS["analyze"].read(path, ReadOptions()))
    (document,) = chain(*TASKS["anaphora"].read_items(path, ReadOptions()))
    assert "\t" not in document


@pytest.mark.parametrize("task", sorted(set(TASKS) - {"dialog", "answer"}))
def test_every_task_takes_several_files(task, tmp_path):
    source, reader = example(task, "train"), TASKS[task].read_training or TASKS[task].read
    if source.is_dir():
        return
    lines = source.read_bytes()
    for name in "ab":
        (tmp_path / f"{name}{source.suffix}").write_bytes(lines)
    once, twice = (reader(path, ReadOptions()) for path in (source, tmp_path / f"*{source.suffix}"))
    assert len(twice) in (len(once), 2 * len(once))  # some readers merge what repeats


def test_the_files_that_a_shell_lists_and_no_bar_in_a_pipe(tmp_path):
    for label in ("good", "bad"):
        (tmp_path / f"{label}.tsv").write_text(f"text\tlabel\n{label} film\t{label}\n{label} book\t{label}\n")
    flags = "--data.train", *tmp_path.glob("*.tsv"), "--out", tmp_path / "run"
    assert {"\r", "|"}.isdisjoint(hanlex_process("fit", "--config", "classify", *flags).err)
    assert load(tmp_path / "run").module.labels.entries == ["bad", "good"]


def test_a_list_stays_a_list_in_json():
    flags = "run", "topics", example("topics", "train")
    row = hanlex(*flags, "--format", "jsonl").records()[0]
    assert len(row["terms_list"]) > 1
    assert ", ".join(row["terms_list"]) == row["terms"]
    assert "_list" not in hanlex(*flags).out
