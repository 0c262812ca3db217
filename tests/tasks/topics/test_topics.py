import pytest
from helpers import example, hanlex

from hanlex.models.tasks.topics.cliques import merge_cliques


def test_cliques_merge_as_in_the_papers_figure():
    assert merge_cliques([{*"ABCD"}, {*"ABCEF"}, {*"DGH"}], 0.5) == [{*"ABCDEF"}, {*"DGH"}]


@pytest.mark.parametrize("method", ["cliques", "factors"])
def test_topics_have_their_papers_and_years(method, tmp_path):
    options = "--format", "jsonl", "--report", tmp_path / "report.html"
    rows = hanlex("run", f"topics/{method}", example("topics", "train"), *options).records()
    (speech,) = (row for row in rows if "speech" in row["terms"])
    assert set(speech["terms"].split(", ")) == {"speech", "acoustic", "phoneme", "microphone"}
    assert (len(rows), speech["papers"], speech["years"]) == (3, 4, "1990: 2, 1991: 1, 1992: 1")
    assert "<svg" in (tmp_path / "report.html").read_text(encoding="utf-8")
