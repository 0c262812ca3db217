"""Every import that a release's docs showed keeps working. Only ever add to this list."""

import importlib

import pytest

import hanlex
from hanlex.core import results

DOCUMENTED = [
    "hanlex.HanlexError",
    "hanlex.Model",
    "hanlex.fit",
    "hanlex.load",
    "hanlex.data.results.ranking",
    "hanlex.models.method.Method",
    "hanlex.models.registry.METHODS",
    "hanlex.models.stages.Bootstrapping",
    "hanlex.models.stages.Counting",
    "hanlex.models.stages.Descent",
    "hanlex.models.stages.FullBatch",
    "hanlex.eval.task.Task",
    "hanlex.serving.app.create_app",
]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_documented_import_works(name):
    module, _, attribute = name.rpartition(".")
    assert getattr(importlib.import_module(module), attribute)


def test_the_released_place_of_the_results_gives_the_same_objects():
    assert importlib.import_module("hanlex.data.results").ranking is results.ranking
    assert hanlex.Ranking is results.Ranking
