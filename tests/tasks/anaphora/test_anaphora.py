import pytest
from helpers import example

import hanlex
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.analysed_sentences import analysis_of
from hanlex.data.records.coreference import read_resolved
from hanlex.eval.tasks.anaphora import TASK
from hanlex.models.tasks.anaphora.noun_phrases import read_discourse
from hanlex.models.tasks.anaphora.pronoun_rules import read_pronoun_rules
from hanlex.text.sentences import sentence_of

RULES = read_pronoun_rules("anaphora")


@pytest.fixture(scope="module")
def model():
    return hanlex.fit("anaphora/rules", example("anaphora", "train"))


def referents(model, text):
    (result,) = model.predict([text])
    return [
        (result["spans"][link["from"]]["text"], result["spans"][link["referent"]]["text"]) for link in result["links"]
    ]


def test_the_papers_examples(model):
    guard = "The security guard took off the uniform after getting off duty. He put it in the bottom of the closet."
    assert referents(model, guard) == [("He", "The security guard"), ("it", "the uniform")]
    assert referents(model, "Mr. Brown teaches in a high school. Both Zorblat and he enjoy movies.") == [
        ("he", "Mr. Brown")
    ]


def test_the_baselines_differ():
    text, train = "Peter called Henry. He was late.", example("anaphora", "train")
    for choice, name in (("subject", "Peter"), ("recent", "Henry")):
        assert referents(hanlex.fit("anaphora/rules", train, model={"choice": choice}), text) == [("He", name)]


@pytest.mark.parametrize(
    ("text", "is_empty"),
    [
        ("It is certain that he left", True),
        ("It would be very difficult for us to go", True),
        ("It is believed that he left", True),
        ("It seems that he left", True),
        ("Rain makes it hard to see", True),
        ("It is time to go", True),
        ("It is thanks to you that we won", True),
        ("It is a good book", False),
        ("She found it under the bed", False),
    ],
)
def test_pleonastic_it(text, is_empty):
    assert RULES.is_pleonastic(text.split(), text.lower().split().index("it")) == is_empty


def test_noun_phrases_and_their_agreement():
    text = "The two tired sailors thanked an old woman for the broken compass."
    mentions = [
        (text[mention.start : mention.end], mention.is_plural, mention.gender, mention.is_animate(0.5, 0.9))
        for mention in read_discourse(text, RULES).mentions
    ]
    assert mentions == [
        ("The two tired sailors", True, "", True),
        ("an old woman", False, "female", True),
        ("the broken compass", False, "", False),
    ]


def test_nested_mentions_in_conllu():
    cells = [("Her", "Entity=(1-object(2-person)"), ("bag", "Entity=1)"), ("held", "_"), ("it", "Entity=(1-object)")]
    lines = [
        "# newdoc id = a",
        *(f"{number}\t{word}\t_\t_\t_\t_\t0\tdep\t_\t{misc}" for number, (word, misc) in enumerate(cells, 1)),
    ]
    (record,) = read_resolved(lines, ReadOptions())
    assert [record.text[start:end] for start, end in record.mentions] == ["Her", "Her bag", "it"]
    assert (record.animate, list(record.anaphors())) == ((True, False, False), [(13, 15)])


def test_gap_is_scored_by_pairs(model, tmp_path):
    header = "ID\tText\tPronoun\tPronoun-offset\tA\tA-offset\tA-coref\tB\tB-offset\tB-coref"
    rows = [
        f"1\tMary saw Anna and she left.\tshe\t18\tMary\t0\t{a}\tAnna\t9\t{b}"
        for a, b in (("TRUE", "FALSE"), ("FALSE", "TRUE"), ("FALSE", "FALSE"))
    ]
    (path := tmp_path / "gap.tsv").write_text("\n".join([header, *rows]))
    metrics = TASK.score(model.predict, model.read(path)).metrics
    assert (metrics["precision"], metrics["success"]) == (1 / 3, 1 / 2)
    path.write_text(path.read_text().replace("FALSE", "#N/A"))
    with pytest.raises(hanlex.HanlexError, match="TRUE or FALSE"):
        model.read(path)


def test_the_rules_on_real_documents(model, data_sets):
    assert model.evaluate(data_sets("coref-gum") / "dev.conllu.gz")["metrics"]["success"] > 0.7


def test_a_parsers_links_give_the_roles():
    words, tags = ["Near", "Ann", "'s", "farm", "lives", "Tom", "Lee"], ["IN", "NNP", "POS", "NN", "VBZ", "NNP", "NNP"]
    relations = ["case", "nmod:poss", "case", "obl", "root", "nsubj", "flat"]
    tree = analysis_of(sentence_of(words, tags))._replace(heads=[3, 3, 1, 4, -1, 4, 5], relations=relations)
    mentions = read_discourse(tree.text, RULES, lambda _: [tree]).mentions
    roles = [(mention.lemma, mention.role, mention.verb) for mention in mentions]
    assert roles == [("ann", "possessor", ""), ("farm", "prepositional", "live"), ("lee", "subject", "live")]
    assert read_discourse(tree.text, RULES).mentions[-1].role == "object"


def test_an_analyzer_must_be_a_parser_and_is_saved_inside(tmp_path):
    train = example("anaphora", "train")
    with pytest.raises(hanlex.HanlexError, match="not a parser of English"):
        hanlex.fit("anaphora", train, model={"analyzer": "words"})
    hanlex.fit("analyze", example("analyze", "train"), out=tmp_path / "parser")
    hanlex.fit("anaphora", train, out=tmp_path / "run", model={"analyzer": str(tmp_path / "parser")})
    (tmp_path / "parser").rename(tmp_path / "moved")
    assert referents(hanlex.load(tmp_path / "run"), "Anna reads a book. She wrote the letters.") == [("She", "Anna")]
