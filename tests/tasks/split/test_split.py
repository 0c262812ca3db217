import pytest
import torch
from helpers import example

import hanlex
from hanlex.data.records.analysed_sentences import analysis_of
from hanlex.models.layers.lexical_constraints import ANY, LexicalConstraints, join_nearest, single_attributes
from hanlex.models.tasks.split.split_contexts import lexical_contexts
from hanlex.text.sentences import sentence_of

TRAIN, TEST = example("parse", "train"), example("parse", "test")


@pytest.mark.parametrize("constraints", ["single", "joined"])
@pytest.mark.parametrize("scheme", ["baseline", "constraints", "word-sets"])
def test_the_papers_schemes_learn(scheme, constraints):
    settings = {"scheme": scheme, "constraints": constraints, "least_count": 2, "threshold": 0}
    model = hanlex.fit("split", TRAIN, model=settings)
    assert model.evaluate(TEST)["metrics"]["accuracy"] == 1


def test_the_lexical_context_of_the_papers_example():
    text = "Of course his parents became terribly worried when they saw what was happening to Atzel"
    tags = "ADP NOUN PRON NOUN VERB ADV ADJ SCONJ PRON VERB PRON AUX VERB ADP PROPN"
    (context,) = lexical_contexts(analysis_of(sentence_of(text.split(), tags.split())), [7], {"worried"})
    assert " ".join(context) == "became terribly worried they saw what VERB ADV ADJ PRON VERB PRON False True 1"


def test_joining_and_consistency():
    contexts = torch.tensor([[1, 2, 3], [1, 2, 4], [5, 6, 4], [7, 7, 7]])
    assert join_nearest(contexts[:3]).tolist() == [[ANY, ANY, 4], [1, 2, ANY]]
    constraints = LexicalConstraints()
    constraints.learn(torch.full((4,), 9), contexts, torch.tensor([True, True, True, False]), 100, 1)
    consistent = constraints(torch.tensor([9, 9, 8]), torch.tensor([[1, 2, 4], [1, 3, 3], [1, 2, 4]]))
    assert [part.tolist() for part in consistent] == [[0, 0], [0, 1]]


def test_a_single_attribute_is_counted_over_all_contexts_and_fits_new_ones():
    contexts = torch.tensor([[1, 2], [1, 3], [4, 3], [5, 5], [5, 5]])
    constraints = LexicalConstraints()
    constraints.learn(torch.full((5,), 9), contexts, torch.arange(5) < 2, 100, 2, single_attributes)
    assert constraints.values.tolist() == [[1, ANY], [ANY, 3]]
    consistent = constraints(torch.full((2,), 9), torch.tensor([[7, 2], [7, 3]]))
    assert [part.tolist() for part in consistent] == [[1], [1]]
