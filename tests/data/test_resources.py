import pytest
from helpers import ROOT

from hanlex.core.errors import HanlexError
from hanlex.data.resources.hownet import features_of, read_hownet
from hanlex.data.resources.sumo import kif_formulas, read_sumo
from hanlex.data.resources.wordnet import WordNet, wordnet
from hanlex.models.tasks.wsd.wordnet_relatives import relatives_of

EXAMPLES = ROOT / "tests" / "examples"


def test_wordnet_gives_senses_by_key_in_order():
    net = wordnet()
    assert [sense.key for sense in net.senses("bank", "n")[:2]] == ["bank%1:17:01::", "bank%1:14:00::"]
    assert net.definition("bank%1:17:01::").startswith("sloping land")
    assert net.sense("bank%1:99:00::") is None
    assert net.synset(net.ancestors(net.senses("dog", "n")[0].synset)[-1]).lemmas[0] in ("entity", "physical_entity")
    assert [net.base_form(*one) for one in [("geese", "n"), ("hoping", "v"), ("went", "v")]] == ["goose", "hope", "go"]
    assert net.senses("plentiful", "a")[0].key.startswith("plentiful%5")


def test_a_folder_that_is_not_wordnets_is_refused(tmp_path):
    with pytest.raises(HanlexError, match=r"has no index\.sense"):
        WordNet(tmp_path)


def test_the_relatives_of_crane_are_those_of_the_papers_figure():
    bird, device = (relatives_of(wordnet().sense(key).synset) for key in ("crane%1:05:00::", "crane%1:06:00::"))
    assert {"stork.n", "ibis.n", "flamingo.n", "bird.n"} <= set(bird) - set(device)
    assert {"elevator.n", "davit.n", "derrick.n"} <= set(device) - set(bird)


def test_hownet_as_tables_and_as_its_own_files(tmp_path):
    net = read_hownet(EXAMPLES / "hownet")
    assert net.definitions("车", "N") == ["character|文字,surname|姓", "LandVehicle|车"]
    assert net.lineage("buy|买") == ["buy|买", "take|取", "event|事件"]
    for name, own in (("glossary.tsv", "glossary.dat"), ("sememes.tsv", "WHOLE.DAT")):
        lines = (EXAMPLES / "hownet" / name).read_text(encoding="utf-8").splitlines()[1:]
        (tmp_path / own).write_text("\r\n".join(lines).replace("\t", "    "), encoding="utf-8")
    assert read_hownet(tmp_path) == net
    assert features_of("cry|喊,content=rescue|救助,*look|看") == [
        ("", "cry|喊"),
        ("content", "rescue|救助"),
        ("*", "look|看"),
    ]


def test_kif_with_comments_and_strings():
    sumo = read_sumo(EXAMPLES / "sumo")
    assert sumo.lineage("Growth") == ["Growth", "BiologicalProcess", "Process"]
    assert sumo.concepts == {"growth": "Growth", "grow%2:30:02::": "Growth", "grow%2:30:00::": "Growth"}
    assert sumo.rules_about("Growth") == ["(=> (and (instance ?G Growth) (patient ?G ?X)) (instance ?X Organism))"]


@pytest.mark.parametrize("text", ["(a b)\n(c (d)", "(a b)\n) (c)", '(a b)\n(c "d)'])
def test_broken_kif_is_refused_with_its_line(text):
    with pytest.raises(HanlexError, match="x, line 2"):
        list(kif_formulas(text, "x"))
