"""For scikit-learn: a classifier, and a tokenizer for its vectorisers."""

from functools import cache
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from hanlex import api
from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.data.formats.data_frames import frame_columns
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.labelled_texts import Labelled, MultiLabelled
from hanlex.data.records.memory_items import checked_items
from hanlex.data.records.text_items import texts_of
from hanlex.models import registry
from hanlex.text.unicode import main_script, usual_spelling

if TYPE_CHECKING:
    from hanlex.models.retrieval.term_analyzer import TermAnalyzer

import_extra("sklearn", "sklearn", "hanlex.sklearn needs scikit-learn", "scikit-learn")

from sklearn.base import BaseEstimator, ClassifierMixin  # noqa: E402
from sklearn.utils.multiclass import check_classification_targets, type_of_target  # noqa: E402
from sklearn.utils.validation import check_consistent_length, check_is_fitted, column_or_1d  # noqa: E402

_BATCH_CHARACTERS = 2**15
_QUIET = {"logger": False, "enable_progress_bar": False, "enable_checkpointing": False}


class Classifier(ClassifierMixin, BaseEstimator):
    """A `classify` method as an estimator that takes raw texts.

    Args:
        method: Such as "linear", "naive-bayes" or "transformer".
        random_state: The seed of training.
        trainer: Options for Lightning's Trainer, such as `{"accelerator": "gpu"}`.
        **settings: The method's settings, such as `cost=2.0`. `GridSearchCV` may search any of them.

    Attributes:
        classes_: The labels, in the type that `fit` was given.
        model_: The `hanlex.Model`, which can be exported.

    Example:
        >>> Classifier().fit(["good film", "bad film", "good book", "bad book"], [1, 0, 1, 0]).predict(["good"])
        array([1])
    """

    def __init__(
        self, method: str = "linear", random_state: int = 13, trainer: dict[str, Any] | None = None, **settings: Any
    ) -> None:
        self.method, self.random_state, self.trainer = method, random_state, trainer
        self._settings = settings

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {"method": self.method, "random_state": self.random_state, "trainer": self.trainer, **self._settings}

    def set_params(self, **params: Any) -> Self:
        for name in params.keys() & {"method", "random_state", "trainer"}:
            setattr(self, name, params.pop(name))
        self._settings = self._settings | params
        return self

    def fit(self, X: Any, y: Any) -> Self:
        """`y` has a label for each text, or a row of 0 and 1 as `MultiLabelBinarizer` gives it."""
        from hanlex.train.data_module import Records

        texts = [usual_spelling(text).strip() for text in _texts(X)]
        check_consistent_length(texts, y)
        records: list[Any]
        if is_multiple := type_of_target(y) == "multilabel-indicator":
            members = np.asarray(y.toarray() if hasattr(y, "toarray") else y)
            self.classes_, self._dtype = np.arange(members.shape[1]), members.dtype
            self._names = list(frame_columns(y) or self.classes_.tolist())
            names = np.array(list(map(str, self._names)))
            records = [
                MultiLabelled(text, tuple(names[row != 0].tolist())) for text, row in zip(texts, members, strict=True)
            ]
        else:
            check_classification_targets(labels := column_or_1d(y, warn=True))
            self.classes_, numbers = np.unique(labels, return_inverse=True)
            self._names = self.classes_.tolist()
            records = [Labelled(text, str(self._names[number])) for text, number in zip(texts, numbers, strict=True)]
        if not (kept := Records(record for record in records if record.text)):
            raise HanlexError("All the texts are empty.")
        self.model_ = api.fit(
            registry.full_name(f"classify/{self.method.removeprefix('classify/')}"),
            kept,
            model=self._settings | {"multi_label": is_multiple},
            trainer=_QUIET | (self.trainer or {}),
            seed_everything=self.random_state,
        )
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """[texts, classes], in the order of `classes_`."""
        check_is_fitted(self)
        texts, method = _texts(X), self.model_.module
        columns = {str(name): column for column, name in enumerate(self._names)}
        known = [columns[name] for name in method.labels.entries]
        probabilities = np.zeros((len(texts), len(columns)))
        with method.inference():
            for part in batch_in_order(list(map(len, texts)), _BATCH_CHARACTERS):
                probabilities[part, known] = method.log_probabilities(texts[part]).double().exp().cpu().numpy()
        return probabilities

    def predict(self, X: Any) -> np.ndarray:
        """A label for each text, or a row of 0 and 1. An empty text gets the label that is likeliest by itself."""
        check_is_fitted(self)
        if not self.model_.card.settings["multi_label"]:
            return self.classes_[self.predict_proba(X).argmax(1)]
        results = self.model_.predict(_texts(X), 1)
        rows = [[str(name) in result["labels"] for name in self._names] for result in results]
        return np.array(rows, self._dtype).reshape(len(rows), len(self._names))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string, tags.input_tags.one_d_array, tags.input_tags.two_d_array = True, True, False
        tags.classifier_tags.multi_label = True
        return tags


class Tokenizer:
    """Cuts a text into the terms that hanlex indexes, for `TfidfVectorizer(tokenizer=..., token_pattern=None)`.

    Args:
        analyzer: With "auto", each text's script picks Kiwi, jieba or "plain". Else one of those, or a model.

    Example:
        >>> Tokenizer()("我们去北京")
        ['我们', '去', '北京']
    """

    def __init__(self, analyzer: str = "auto") -> None:
        self.analyzer = analyzer

    def __repr__(self) -> str:
        return f"Tokenizer({self.analyzer!r})"

    def __call__(self, text: str) -> list[str]:
        from hanlex.models.retrieval.term_analyzer import AUTO, analyzer_for

        name = analyzer_for(main_script([text[:500]])) if self.analyzer == AUTO else str(self.analyzer)
        return _term_analyzer(name)([text])[0]


@cache
def _term_analyzer(name: str) -> "TermAnalyzer":
    from hanlex.models.retrieval.term_analyzer import TermAnalyzer

    analyzer = TermAnalyzer("none")  # the vectorisers have stop words of their own
    analyzer.choose(name, [])
    return analyzer.eval()


def _texts(given: Any) -> list[str]:
    if isinstance(given, str):
        raise HanlexError("Expected a list of texts, but found a single one.")
    if isinstance(given, np.ndarray) and given.shape[1:] == (1,):
        given = given[:, 0]
    return texts_of(checked_items(given, "classify", True, ReadOptions()))
