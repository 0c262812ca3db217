import logging

import numpy as np
import pandas
import polars
import pyarrow
import pytest
from helpers import example

from hanlex import HanlexError, analyze, fit

COLUMNS = {
    "id": [1, 2, 3, 4, 5, 6],
    "review": ["good film", "bad film", None, "good book", "bad book", "good song"],
    "label": [1, 0, 1, 1, 0, None],
}
TABLES = [pandas.DataFrame, polars.DataFrame, polars.LazyFrame, pyarrow.table, pyarrow.record_batch]
SERIES = [
    pandas.Series,
    pandas.Index,
    polars.Series,
    pyarrow.array,
    lambda values: pyarrow.chunked_array([values]),
    list,
    np.array,
]


def outputs(results):
    return [result["output"] for result in results]


@pytest.fixture(scope="module")
def model():
    return fit("classify", pandas.DataFrame(COLUMNS))


@pytest.mark.parametrize("table", TABLES)
def test_a_table_trains_predicts_and_scores(table):
    model = fit("classify", table(COLUMNS), table(COLUMNS))
    assert outputs(model.predict(table(COLUMNS))) == ["1", "0", None, "1", "0", "1"]
    report = model.evaluate(table(COLUMNS))
    assert (report["items"], report["metrics"]["accuracy"]) == (4, 1)


@pytest.mark.parametrize("column", SERIES)
def test_a_column_gives_a_result_for_each_value(model, column):
    assert outputs(model.predict(column(["good", None, "bad"]))) == ["1", None, "0"]


def test_the_column_is_never_guessed(model):
    frame = pandas.DataFrame({"before": ["good"], "after": ["bad"]})
    with pytest.raises(HanlexError, match="before, after, and none is named text"):
        model.predict(frame)
    assert outputs(model.predict(frame, columns="after")) == outputs(model.predict(frame[["after"]])) == ["0"]
    for items, columns in ((frame, "other"), (["good"], "after")):
        with pytest.raises(HanlexError, match="columns="):
            model.predict(items, columns=columns)


def test_the_columns_of_training_are_found_again():
    frame = pandas.DataFrame({"note": ["a", "b"], "ko": ["마리아", "로마"], "en": ["maria", "roma"]})
    model = fit("transliterate/joint-ngram", frame, data={"columns": "en,ko"})
    assert outputs(model.predict(frame)) == ["마리아", "로마"]


def test_a_frame_without_headings():
    model = fit("transliterate/joint-ngram", pandas.DataFrame([("maria", "마리아"), ("roma", "로마")]))
    assert outputs(model.predict(pandas.DataFrame(["roma"]))) == ["로마"]


def test_cells_may_hold_lists():
    rows = {"tokens": [["Mina", "left"], ["Ask", "Mina"]], "ner_tags": [["B-PER", "O"], ["O", "B-PER"]]}
    frame = pyarrow.table(rows).to_pandas()  # whose lists are arrays
    model = fit("ner", frame)
    assert [[span["text"] for span in result["spans"]] for result in model.predict(frame)] == [["Mina"], ["Mina"]]


def test_an_index_gives_documents_their_ids():
    frame = pandas.DataFrame({"id": ["a", "b", "c"], "text": ["red wine", "green tea", None]}).set_index("id")
    assert fit("search/bm25", frame).retrieve(polars.Series(["tea", None]))[0].ids.tolist() == ["b"]


def test_analyze_takes_a_column():
    assert [len(document["sentences"]) for document in analyze(pandas.Series(["It works.", None]))] == [1, 0]


def test_a_list_of_files(tmp_path):
    paths = [tmp_path / "a,1.tsv", tmp_path / "b.tsv"]
    for path, label in zip(paths, ("good", "bad"), strict=True):
        path.write_text(f"text\tlabel\n{label} film\t{label}\n{label} book\t{label}\n")
    assert fit("classify", paths).evaluate(paths)["items"] == 4


def test_another_language_gets_a_warning_that_names_the_right_one(caplog):
    model = fit("anaphora/rules", example("anaphora", "train"))
    with caplog.at_level(logging.WARNING):
        model.predict(["Mina said that she left."])
        assert "handles" not in caplog.text
        model.predict(["민아는 자기가 떠났다고 말했다."])
    assert "anaphora/rules handles English, and this text is in the Hangul script" in caplog.text
