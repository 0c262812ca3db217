import joblib
import numpy as np
import pandas
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer

import hanlex
from hanlex.sklearn import Classifier, Tokenizer

THINGS = ["film", "book", "song", "meal", "trip", "game"]
TEXTS = [f"{word} {thing}" for thing in THINGS for word in ("good", "awful")]


@pytest.mark.parametrize("labels", [(10, 2), (True, False), ("Yes", "yes."), (1.0, 0.0), ("label", "text")])
def test_labels_come_back_in_their_own_type(labels):
    given = np.array(labels * len(THINGS))
    classifier = Classifier().fit(TEXTS, given)
    found = classifier.predict(["good car", "awful car"])
    assert (found.tolist(), found.dtype) == (list(labels), given.dtype)
    probabilities = classifier.predict_proba(["good car", "awful car", None])
    assert classifier.classes_[probabilities[:2].argmax(1)].tolist() == list(labels)
    assert probabilities.sum(1) == pytest.approx(1)


def test_in_a_pipeline_a_search_and_cross_validation(tmp_path):
    frame, labels = pandas.DataFrame({"body": TEXTS}), pandas.Series([1, 0] * len(THINGS))
    pipeline = Pipeline([("same", FunctionTransformer()), ("model", Classifier(held_out=0.0))])
    assert cross_val_score(pipeline, frame, labels, cv=2, scoring="roc_auc").tolist() == [1, 1]
    search = GridSearchCV(pipeline, {"model__min_documents": [99, 1]}, cv=2, error_score="raise").fit(frame, labels)
    assert search.best_params_ == {"model__min_documents": 1}
    assert search.best_estimator_["model"].model_.card.settings["held_out"] == 0
    joblib.dump(search.best_estimator_, tmp_path / "saved")
    assert joblib.load(tmp_path / "saved").predict(frame).tolist() == labels.tolist()


def test_an_indicator_matrix_gives_several_labels():
    members = np.array([[text.startswith("good"), text.endswith(("film", "book"))] for text in TEXTS] * 3, int)
    texts = [f"{text} {number}" for number in range(3) for text in TEXTS]
    assert Classifier().fit(texts, members).predict(["good film", "awful trip"]).tolist() == [[1, 1], [0, 0]]


def test_mistakes():
    with pytest.raises(NotFittedError):
        clone(Classifier("svm", cost=2.0)).predict(TEXTS)
    with pytest.raises(hanlex.HanlexError, match="costs"):
        Classifier(costs=2).fit(TEXTS, [1, 0] * len(THINGS))
    with pytest.raises(ValueError, match="inconsistent"):
        Classifier().fit(TEXTS, [1, 0])


def test_the_tokenizer_cuts_each_language_for_a_vectoriser():
    vectorizer = clone(CountVectorizer(tokenizer=Tokenizer(), token_pattern=None))
    vectorizer.fit(["학교에서 공부했다", "我们去北京", "Not running"])
    assert {"학교", "공부", "北京", "not", "run"} <= vectorizer.vocabulary_.keys()
