"""On real local Spark, which needs Java: `make test-spark`."""

import json
import os
import sys

import pytest
from helpers import approximately, example, example_items
from pyspark.sql import SparkSession, functions

import hanlex
from hanlex.core import limits


@pytest.fixture(scope="module")
def spark():
    os.environ["PYSPARK_PYTHON"] = sys.executable
    options = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1"}
    session = SparkSession.builder.master("local[2]").config(map=options).getOrCreate()
    yield session
    session.stop()


def without_nulls(value):
    if isinstance(value, dict):
        value = value | {"fields": json.loads(value["fields"])} if isinstance(value.get("fields"), str) else value
        return {name: without_nulls(part) for name, part in value.items() if part is not None and name != "input"}
    return list(map(without_nulls, value)) if isinstance(value, list) else value


def rows_of(frame):
    return [row.asDict(recursive=True) for row in frame.orderBy("id").collect()]


@pytest.mark.parametrize("name", ["classify", "ner", "analyze", "transliterate/joint-ngram", "search/bm25"])
def test_the_results_are_those_of_predict(spark, name, tmp_path):
    hanlex.fit(name, example(name, "train"), trainer={"max_epochs": 3}).export(tmp_path / "bundle")
    model = hanlex.load(tmp_path / "bundle")
    texts = [item if isinstance(item, str) else item.text for item in example_items(model)]
    frame = spark.createDataFrame(list(enumerate(texts)), "id int, `the.text` string").repartition(3)
    rows = rows_of(hanlex.spark.predict(frame, tmp_path / "bundle", "the.text"))
    assert [(row["the.text"], row["result_error"]) for row in rows] == [(text, None) for text in texts]
    assert [without_nulls(row["result"]) for row in rows] == approximately(without_nulls(model.predict(texts)))


def test_a_bad_row_gives_a_null_and_its_reason(spark):
    model = hanlex.fit("classify", example("classify", "train"))
    texts = ["축구 경기", None, "가" * (limits.ITEM_CHARACTERS + 1), "김치찌개"]
    frame = spark.createDataFrame(list(enumerate(texts)), "id int, text string").coalesce(1)
    found = hanlex.spark.predict(frame, model, "text", output="topic")
    rows = rows_of(found.select("id", "topic.output", "topic_error", functions.isnull("topic").alias("is_null")))
    assert [(row["output"], row["is_null"]) for row in rows] == [
        ("sport", False),
        (None, True),
        (None, True),
        ("food", False),
    ]
    assert [row["topic_error"] for row in rows[:2]] == [None, "the value is missing"]
    assert "limit" in rows[2]["topic_error"]
    assert (
        found.schema["topic"].dataType.simpleString()
        == "struct<output:string,candidates:array<struct<text:string,score:double>>>"
    )


def test_two_models_and_items_with_fields(spark, run):
    aligner = hanlex.fit("align", [("the house", "das Haus"), ("the book", "das Buch")])
    frame = spark.createDataFrame(
        [(0, "the book", "das Buch", "anna")], "id int, source string, target string, name string"
    )
    frame = hanlex.spark.predict(frame, aligner, ["source", "target"], output="links")
    (row,) = rows_of(hanlex.spark.predict(frame, run, "name"))
    assert row["links"]["output"] == aligner.predict([{"source": "the book", "target": "das Buch"}])[0]["output"]
    assert row["result"]["output"] == hanlex.load(run).predict(["anna"])[0]["output"]


def test_mistakes_are_found_before_any_job(spark, run):
    frame = spark.createDataFrame([("a", "b")], "text string, result string")
    for arguments, message in [(("name",), "no column name"), (("text",), "output="), (("text", "out", 0), "top-k")]:
        with pytest.raises(hanlex.HanlexError, match=message):
            hanlex.spark.predict(frame, run, *arguments)
