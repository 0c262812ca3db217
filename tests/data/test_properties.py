"""Seeded properties: whatever is written is read back, and offsets point into the text as given."""

import csv
import gzip
import io
import json
import unicodedata
from itertools import chain, pairwise
from unittest import mock

import pytest
from helpers import example
from hypothesis import given, settings
from hypothesis import strategies as st

import hanlex
from hanlex.data.formats import source
from hanlex.data.formats.reading import ReadOptions, read_items
from hanlex.data.records.annotated_sentences import read_sentences, stream_sentences
from hanlex.data.records.labelled_texts import read_labelled
from hanlex.text.sentence_splitting import sentence_bounds
from hanlex.text.unicode import usual_spelling

seeded = settings(max_examples=60, derandomize=True, database=None, deadline=None)

PIECES = [
    *"aZ9 \t.,;\"'|_/#한글漢𠮷😀é\u0301\u200d\u200bＡ\u3000ㅠ\u2028",
    unicodedata.normalize("NFD", "한"),
    "null",
    "👩‍👩‍👧",
]
texts = st.lists(st.sampled_from(PIECES), max_size=30).map("".join)
cells = texts.map(lambda text: usual_spelling(text).strip()).filter(bool)
words = st.text("aZ9,\"'_한漢𠮷😀é", min_size=1, max_size=5)
savings = st.tuples(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]), st.sampled_from(["\n", "\r\n", "\r"]), st.booleans()
)


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    path = tmp_path_factory.mktemp("properties") / "file"

    def saved(text, saving):
        encoding, line_end, is_packed = saving
        content = text.replace("\n", line_end).encode(encoding)
        path.write_bytes(gzip.compress(content) if is_packed else content)
        return path

    return saved


@seeded
@given(lines=st.lists(texts), saving=savings, block=st.integers(4, 64))
def test_lines_come_back_whatever_the_blocks(save, lines, saving, block):
    with mock.patch.object(source, "BLOCK_BYTES", block):
        assert list(chain(*read_items(save("".join(f"{line}\n" for line in lines), saving)))) == lines


@seeded
@given(
    rows=st.lists(st.tuples(st.lists(cells, min_size=1, max_size=2).map("\n".join), cells), min_size=1),
    saving=savings,
    form=st.sampled_from(",;{"),
    block=st.sampled_from([100, 2**18]),
)
def test_tables_come_back(save, rows, saving, form, block):
    file = io.StringIO()
    if form == "{":
        file.writelines(json.dumps({"text": text, "label": label}) + "\n" for text, label in rows)
    else:
        csv.writer(file, delimiter=form, lineterminator="\n", quoting=csv.QUOTE_ALL).writerows(
            [("text", "label"), *rows]
        )
    with mock.patch.object(source, "BLOCK_BYTES", block if form != "{" else 2**18):
        assert read_labelled(save(file.getvalue(), saving), ReadOptions()) == rows


@seeded
@given(
    sentences=st.lists(st.lists(st.tuples(words, st.sampled_from(["NN", "VV"])), min_size=1, max_size=6), min_size=2),
    saving=savings,
    as_columns=st.booleans(),
)
def test_tagged_sentences_come_back(save, sentences, saving, as_columns):
    def written(sentence):
        if as_columns:
            return "".join(
                f"{at}\t{word}\t_\t{tag}\t_\t_\t0\tdep\t_\t_\n" for at, (word, tag) in enumerate(sentence, 1)
            )
        return " ".join(map("/".join, sentence))

    path = save("".join(f"{written(sentence)}\n" for sentence in sentences), saving)
    read = read_sentences(path, ReadOptions(), "tag")
    assert [
        [(one.text[start:end], tag) for start, end, tag in zip(*one.spans, strict=True)] for one in read
    ] == sentences
    with mock.patch.object(source, "BLOCK_BYTES", 300):
        assert list(chain(*stream_sentences(path, ReadOptions(), "tag"))) == read


@pytest.fixture(
    scope="module", params=[("segment", "characters"), ("tag", "words"), ("tag", "whitespace"), ("tag", "jieba")]
)
def covering_model(request):
    task, analyzer = request.param
    return hanlex.fit(task, example(task, "train"), model={"analyzer": analyzer})


@seeded
@given(items=st.lists(texts, max_size=4))
def test_spans_are_in_order_and_leave_out_nothing_visible(covering_model, items):
    for text, result in zip(items, covering_model.predict(items), strict=True):
        spans = result["spans"]
        assert all(text[span["start"] : span["end"]] == span["text"] != "" for span in spans)
        edges = [0, *(edge for span in spans for edge in (span["start"], span["end"])), len(text)]
        assert edges == sorted(edges)
        assert not any(
            usual_spelling(text[start:end]).strip() for start, end in zip(edges[::2], edges[1::2], strict=True)
        )


@seeded
@given(text=texts, longest=st.integers(2, 20))
def test_sentences_cover_their_document(text, longest):
    bounds = list(sentence_bounds(text, longest))
    assert "".join(text[start:end] for start, end in bounds) == text
    assert all(0 < end - start <= longest for start, end in bounds)
    assert all(before[1] == after[0] for before, after in pairwise(bounds))
