from helpers import example

from hanlex import fit

TRAIN = example("align", "train")


def test_collocations_follow_the_patterns_of_a_dictionary(tmp_path):
    pairs = {(row["source"], row["target"]) for row in fit("collocations", TRAIN).table()}
    assert {("stock market", "股票 市场"), ("heart failure", "心力 衰竭"), ("economic crisis", "经济 危机")} <= pairs
    (tmp_path / "phrases.tsv").write_text(
        "source\ttarget\n公共卫生\tpublic health\n自然资源\tnatural resource\n"
        "化学反应\tchemical reaction\n社会问题\tsocial problem\n",
        encoding="utf-8",
    )
    learnt = fit("collocations", TRAIN, model={"dictionary": tmp_path / "phrases.tsv"})
    assert learnt.module.patterns[0] == ["AN"]
    assert {row["source"] for row in learnt.table()} == {"economic crisis", "nuclear weapon"}
