"""The results of `predict` as a typed Arrow column."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, get_args, get_origin, get_type_hints, is_typeddict

from hanlex.core import results
from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.eval.tasks import task_named
from hanlex.model import Model
from hanlex.models.card import ModelCard

pa = import_extra("pyarrow", "parquet", "Typed results need pyarrow")

# Besides those that all results of a shape have.
_OWN_FIELDS = {
    "transliterate": ("source", "listed", "origin", "review", "warning"),
    "mine-names": ("seen",),
    "align": ("source_words", "target_words"),
    "collocations": ("source_words", "target_words"),
    "select-translation": ("word", "relation", "argument"),
    "search/answer-set": ("concepts", "attributes"),
    "answer/causal-paths": ("similarity", "paths"),
    "parse": ("trees",),
    "ellipsis": ("predicates",),
    "dialog": ("reply", "state", "frame"),
    "wsd": ("spans",),
    "senses": ("spans",),
    "metaphor": ("spans",),
    "anaphora": ("links",),
    "frames": ("links",),
    "analyze": ("entities",),
}
_SHAPE_FIELDS = {"ranking": ("output", "candidates"), "spans": ("input", "spans"), "document": ("input", "sentences")}
_AS_JSON = ("paths", "trees", "state", "frame")  # they have no fixed form
_WITH_PLAIN_PARTS = ("classify", "dialog", "transliterate", "hanja", "tag", "ner", "chunk")


def result_type(card: ModelCard) -> Any:
    task = task_named(card.task)
    if task.shape == "table" or task.weighs_items_together:
        raise HanlexError(f"{card.task} weighs all its input together, so it has no result for a row by itself.")
    names = [*_SHAPE_FIELDS[task.shape], *_OWN_FIELDS.get(card.name, _OWN_FIELDS.get(card.task, ()))]
    names += ["labels"] * bool(card.settings.get("multi_label"))
    hints, is_plain = get_type_hints(results.Result), card.task in _WITH_PLAIN_PARTS
    return pa.struct(
        [(name, pa.string() if name in (*_AS_JSON, "input") else _arrow_type(hints[name], is_plain)) for name in names]
    )


def _arrow_type(hint: Any, is_plain: bool, within: tuple[type, ...] = ()) -> Any:
    """`is_plain` leaves out the fields that only some tasks have."""
    if is_typeddict(hint):
        hints = get_type_hints(hint)
        optional = hint.__optional_keys__ if is_plain or hint in within else ()
        return pa.struct(
            [(name, _arrow_type(hints[name], is_plain, (*within, hint))) for name in hints if name not in optional]
        )
    if hint == dict[str, Any]:  # a document's fields
        return pa.string()
    inner = [_arrow_type(part, is_plain, within) for part in get_args(hint) if part is not type(None)]
    if get_origin(hint) is list:
        return pa.list_(*inner)
    if get_origin(hint) is dict:
        return pa.map_(*inner)
    return inner[0] if inner else {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}[hint]


def predict_column(model: Model, items: Sequence[Any], top_k: int) -> Any:
    """For each item a `result` and an `error`, of which one is null."""
    kind = result_type(model.card)
    as_json = [name for name in _AS_JSON if kind.get_field_index(name) >= 0]
    present = [item for item in items if item is not None]
    outcomes = _outcomes(lambda part: model.predict(part, top_k), list(map(_without_nulls, present)))
    found, errors = [], []
    for item in items:
        outcome: Any = "the value is missing" if item is None else next(outcomes)
        is_error = isinstance(outcome, str)
        for name in () if is_error else as_json:
            outcome[name] = None if outcome.get(name) is None else json.dumps(outcome[name], ensure_ascii=False)
        for candidate in () if is_error else outcome.get("candidates", ()):
            if "fields" in candidate:
                candidate["fields"] = json.dumps(candidate["fields"], ensure_ascii=False)
        found.append(None if is_error else outcome)
        errors.append(outcome if is_error else None)
    return pa.StructArray.from_arrays([pa.array(found, kind), pa.array(errors, pa.string())], ["result", "error"])


def _without_nulls(item: Any) -> Any:
    return {name: value for name, value in item.items() if value is not None} if isinstance(item, Mapping) else item


def _outcomes(predict: Callable[[list[Any]], list[Any]], items: list[Any]) -> Iterator[Any]:
    """A batch that fails is halved until the bad items stand alone."""
    try:
        found = predict(items)
    except HanlexError as error:
        if len(items) == 1:
            yield str(error).removeprefix("item 1").lstrip(",: ")
            return
        found = None
    if found is None:
        for half in (items[: len(items) // 2], items[len(items) // 2 :]):
            yield from _outcomes(predict, half) if half else ()
    else:
        yield from found
