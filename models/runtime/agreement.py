"""Whether a method's graphs give the method's own results."""

import random
from collections.abc import Sequence
from typing import Any

import numpy as np

from hanlex.core.errors import HanlexError
from hanlex.models.labelling.span_marker import SpanMarker
from hanlex.models.method import Method
from hanlex.models.runtime.runner import Runner

# How far a score may be off, and the share of results that must be within that. Rounding decides near ties.
_EXACT, _INT8 = (2e-3, 0.98), (0.15, 0.85)
_SENTENCES = (  # model-written
    "The central bank raised its rates in Chicago on Monday, and shares of the big airlines fell 3.5%.",
    "서울에 사는 김 씨는 지난 3월 친구와 함께 부산의 학교에서 재미있는 영화를 보았다.",
    "北京的一家公司昨天宣布，今年将在上海和台北建立两个新的研究中心。",
    "東京の大学で新しい図書館が昨日開かれました。",
)


def check_agreement(method: Method, runner: Runner, int8: bool = False) -> None:
    """At many lengths, in one batch and in small ones."""
    tolerance, least_share = _INT8 if int8 else _EXACT
    items = runner.probes() or _probes(runner)

    def error_of(expected: Any, exported: Any) -> float:
        error = runner.result_error(expected, exported)
        return _result_error(expected, exported) if error is None else error

    for batch in (items, items[:1], items[-3:]):
        with method.inference():
            errors = _token_errors(method, runner, batch) if isinstance(runner, SpanMarker) else np.zeros(1)
            expected = method.predict(batch, 3)
        result_errors = np.array(list(map(error_of, expected, runner.predict(batch, 3))))
        wrong_tokens, wrong_results = (np.sum(~(found < tolerance)) for found in (errors, result_errors))
        spare = 1 - least_share
        # Only int8 may miss the one token of the shortest probe.
        if wrong_results > 1 + spare * len(result_errors) or wrong_tokens > int8 + spare * (len(errors) + 1):
            remedy = "without --int8" if int8 else "with --no-onnx"
            raise HanlexError(
                f"The ONNX graph does not give the model's results, so nothing was written. Export {remedy}."
            )


def _probes(runner: Any) -> list[str]:
    generator = random.Random(0)
    if runner.task == "transliterate":
        letters = [
            letter for letter in "".join(_SENTENCES).lower() if letter in runner.alphabet
        ] or runner.alphabet.entries
        return ["".join(generator.choices(letters, k=size % 20 + 1)) for size in range(60)]
    texts = [
        (sentence * 4)[start : start + size]
        for sentence in _SENTENCES
        for start, size in ((0, 1), (4, 9), (0, 60), (2, 260))
    ]
    return [*texts, *_SENTENCES]


def _token_errors(method: Any, runner: SpanMarker, items: Sequence[str]) -> np.ndarray:
    """The probes may hold no span of the model's kind, but every token has a state and a probability."""
    tokens = runner.tokenizer(items).cut(100)
    opens = np.zeros(len(tokens), dtype=bool)
    opens[tokens.firsts[:-1][tokens.lengths > 0]] = True
    expected, exported = (np.stack(decoder.decode_arrays(tokens, opens)) for decoder in (method, runner))
    return np.abs(expected - exported).max(0)


def _result_error(expected: Any, exported: Any) -> float:
    def scores(result: Any) -> dict[tuple[Any, ...], float]:
        parts = result["spans"] if "spans" in result else result["candidates"]
        return {(part["text"], part.get("start"), part.get("label")): part["score"] for part in parts}

    expected_scores, exported_scores = scores(expected), scores(exported)
    keys = expected_scores.keys() | exported_scores.keys()
    return np.max([abs(expected_scores.get(key, 0) - exported_scores.get(key, 0)) for key in keys], initial=0)
