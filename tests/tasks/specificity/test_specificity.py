import math

import pytest
from medical_terms import CORPUS, TERMS

from hanlex import fit


def test_specificity_by_structure_and_by_modifiers():
    model = fit("specificity/compositional", TERMS, unlabelled=CORPUS)
    rows = {row["term"]: row for row in model.predict(TERMS)}
    assert rows[TERMS[2]]["head"] == TERMS[1]
    assert rows[TERMS[2]]["specificity"] > rows[TERMS[1]]["specificity"] > rows[TERMS[0]]["specificity"]
    model.module.adjust({"compositional": 0.0})
    values = {row["term"]: row["specificity"] for row in model.predict(TERMS)}
    entropies = [1.5 * math.log(2), math.log(2), None, 0]
    assert [values[term] for term in TERMS] == pytest.approx(
        [entropy if entropy is None else 1 - entropy / (entropies[0] + 1) for entropy in entropies], abs=1e-4
    )


def test_a_tie_is_wrong_and_a_term_with_no_value_is_not_covered():
    model = fit("specificity/contextual", TERMS, unlabelled=CORPUS)
    edges = [(TERMS[3], TERMS[1]), (TERMS[2], TERMS[1]), ("Wolfram Syndromes", TERMS[3])]
    assert [
        model.evaluate(edges)["metrics"][name] for name in ("precision", "coverage", "term_coverage")
    ] == pytest.approx([1 / 2, 2 / 3, 3 / 4])
