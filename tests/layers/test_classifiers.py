import random

import numpy as np
import pytest
import torch
from sklearn.linear_model import LogisticRegression

from hanlex.models.layers import winnow
from hanlex.models.layers.maxent import LinearSvm, Maxent, conjunctions
from hanlex.models.layers.memory import Memory
from hanlex.models.layers.ranker import Ranker
from hanlex.models.layers.ranker_options import Options
from hanlex.models.layers.tree import DecisionTree, pessimistic_errors
from hanlex.models.learners import ranking_stage
from hanlex.models.reference import classifiers

LABELS = 3


def sample(count, seed, noise=0.2):
    generator = random.Random(seed)
    cases = [[generator.randrange(size) for size in (2, 3, 4, 5, 3)] for _ in range(count)]
    labels = [
        (c[0] + c[1] * (c[2] > 1)) % LABELS if generator.random() > noise else generator.randrange(LABELS)
        for c in cases
    ]
    return cases, labels


def fitted(model, cases, labels):
    for part in (slice(0, 7), slice(7, None)):
        model.accumulate(torch.tensor(cases[part]), torch.tensor(labels[part]))
    model.update()
    return model


QUERIES = [*sample(150, 1)[0], [1, 9, 0, 9, 0]]  # the last has values never seen


@pytest.mark.parametrize(("k", "gain_ratio"), [(1, True), (3, False)])
def test_memory_equals_its_reference(k, gain_ratio):
    cases, labels = sample(120, 0)
    model = fitted(Memory(LABELS, k, gain_ratio), cases, labels)
    measure = classifiers.gain_ratio if gain_ratio else classifiers.information_gain
    weights = [measure(values, labels) for values in zip(*cases, strict=True)]
    assert (model.weights / model.weights.sum()).tolist() == pytest.approx(
        [w / sum(weights) for w in weights], abs=1e-5
    )
    for query, shares in zip(QUERIES, model(torch.tensor(QUERIES)), strict=True):
        votes = classifiers.memory_votes(cases, labels, model.weights.tolist(), query, k)
        assert shares.argmax() == max(range(LABELS), key=lambda label: (votes[label], labels.count(label)))
        assert shares.tolist() == pytest.approx([votes[label] / votes.total() for label in range(LABELS)], abs=0.03)


def test_an_unpruned_tree_equals_its_reference():
    cases, labels = sample(200, 0)
    model = fitted(DecisionTree(LABELS, confidence=None), cases, labels)
    for query, probs in zip(QUERIES, model(torch.tensor(QUERIES)), strict=True):
        leaf = classifiers.tree_leaf(cases, labels, query, min_cases=2)
        inherited = probs * (leaf.total() + 1) - torch.tensor([leaf[label] for label in range(LABELS)])
        assert inherited.min() > 0 and inherited.sum().item() == pytest.approx(1.0, abs=1e-4)


def test_pruning_removes_the_noise():
    cases, labels = sample(3000, 0)
    pruned, whole = (fitted(DecisionTree(LABELS, confidence=one), cases, labels) for one in (0.25, None))
    clean_cases, clean_labels = sample(300, 1, noise=0)
    assert pruned(torch.tensor(clean_cases)).argmax(1).tolist() == clean_labels
    assert len(pruned.keys) < len(whole.keys) / 10


def test_pessimistic_errors_match_quinlans_example():
    # The voting example of the C4.5 book: U(0, 6) = .206, U(0, 9) = .143, U(0, 1) = .750 and U(1, 16) = .157.
    sizes = torch.tensor([6, 9, 1, 16])
    rates = pessimistic_errors(sizes, torch.tensor([0, 0, 0, 1]), 0.25) / sizes
    assert rates.tolist() == pytest.approx([0.206, 0.143, 0.750, 0.157], abs=0.004)


def test_maxent_by_lbfgs_reaches_what_iterative_scaling_does():
    cases, labels = sample(150, 0, noise=0.6)
    keys = conjunctions(torch.tensor(cases), [[0], [1], [0, 2]])
    model = Maxent(LABELS, variance=1e6)
    model.start(keys, torch.tensor(labels))
    batch = model.batch(keys, torch.tensor(labels))
    optimizer = torch.optim.LBFGS(model.parameters(), max_iter=200, line_search_fn="strong_wolfe")

    def closure():
        optimizer.zero_grad()
        loss = model.loss(batch) + model.penalty()
        loss.backward()
        return loss

    optimizer.step(closure)
    weights = classifiers.train_by_iterative_scaling(keys.tolist(), labels, iterations=400)
    expected = [classifiers.maxent_probabilities(weights, case, LABELS) for case in keys.tolist()]
    torch.testing.assert_close(model(keys), torch.tensor(expected), atol=0.01, rtol=0)
    assert model(torch.tensor([[1, 2, 3]])).tolist() == [pytest.approx([1 / 3] * 3)]


def test_the_handwritten_gradient_equals_autograds():
    cases, labels = map(torch.tensor, sample(60, 0))
    keys, model = conjunctions(cases, [[0], [1, 2], [3, 4]]), Maxent(LABELS, cutoff=4)
    model.start(keys, labels)
    torch.nn.init.normal_(model.linear.weights)
    plain = -model(keys)[range(60), labels].log().sum()
    fast = model.loss(model.batch(keys, labels))
    torch.testing.assert_close(fast, plain)
    torch.testing.assert_close(*(torch.autograd.grad(loss, model.linear.weights) for loss in (fast, plain)))


def test_the_svm_equals_scikit_learns():
    from sklearn.svm import LinearSVC

    cases, labels = map(torch.tensor, sample(120, 0, noise=0.4))
    keys, model = conjunctions(cases, [[0], [1], [2]]), LinearSvm(LABELS, variance=0.5)
    model.fit(keys, labels, iterations=200)
    one_hot = (keys[:, :, None] == model.keys).any(1).float().numpy()
    expected = LinearSVC(C=0.5, fit_intercept=False, tol=1e-8).fit(one_hot, labels).decision_function(one_hot)
    torch.testing.assert_close(model.scores(keys), torch.tensor(expected).float(), atol=0.01, rtol=0)


def test_winnow_case_by_case_equals_its_reference():
    cases, labels = sample(80, 0, noise=0.3)
    keys, model = conjunctions(torch.tensor(cases), [[0], [1], [2]]), winnow.Winnow(LABELS)
    model.fit(keys, torch.tensor(labels), cycles=1, batch_size=1)
    weights = classifiers.train_winnow(keys.tolist(), labels, winnow.PROMOTION, winnow.DEMOTION, winnow.THRESHOLD)
    expected = [[weights[key, label] for label in range(LABELS)] for key in model.keys.tolist()]
    torch.testing.assert_close(model.weights[:-1], torch.tensor(expected))


def test_a_forest_is_its_trees_grown_apart():
    torch.manual_seed(0)
    cases, labels, roots = torch.randint(3, (90, 4)), torch.randint(3, (90,)), torch.arange(90) % 3
    forest = DecisionTree(3)
    forest.accumulate(cases, labels)
    forest.update(roots)
    for root in range(3):
        tree = DecisionTree(3)
        tree.accumulate(cases[roots == root], labels[roots == root])
        tree.update()
        torch.testing.assert_close(forest(cases, torch.full_like(roots, root)), tree(cases))


def test_a_ranker_of_two_options_is_logistic_regression():
    generator = np.random.default_rng(0)
    present = generator.random((200, 6)) < 0.4
    labels = generator.random(200) < 0.2 + 0.6 * present[:, 0]
    features = [own for row in present for own in ([], [str(column) for column in row.nonzero()[0]])]
    options, ranker = Options.of([2] * 200, [[0.0]] * 400, features), Ranker(1, variance=2.0)
    for stage in ranking_stage("", ranker, lambda: [(options, np.stack([~labels, labels], 1).ravel())], 100):
        stage.start()
        optimizer = torch.optim.LBFGS(stage.parameters(), max_iter=100, line_search_fn="strong_wolfe")

        def closure(stage=stage, optimizer=optimizer):
            optimizer.zero_grad()
            (loss := stage.loss(stage.batches()[0]) + stage.penalty()).backward()
            return loss

        optimizer.step(closure)
    expected = LogisticRegression(C=2.0, fit_intercept=False, tol=1e-8).fit(present, labels).predict_proba(present)
    assert ranker(options).exp().detach().numpy() == pytest.approx(expected, abs=2e-3)
