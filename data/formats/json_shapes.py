"""The shapes in which other tools export records, undone so that readers see one flat mapping for each."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

_WRAPPERS = ("data", "rows", "records", "items", "examples", "instances", "documents", "results", "annotations")
# With one of these, an object is a record itself, and its lists belong to it.
_OWN_FIELDS = frozenset(
    "text input source question query sentence content context tokens word term intent service".split()  # noqa: SIM905
)
_MODU_PARTS = ("sentence", "paragraph", "utterance")
_MARKS = frozenset([*_WRAPPERS, "document", "translation", "row", "0"])


def numbered_records(values: Iterable[Any]) -> Iterator[tuple[int, Any]]:
    return enumerate(chain.from_iterable(map(records_in, values)), 1)


def records_in(value: Any) -> list[Any]:
    """Most often the value itself."""
    if isinstance(value, list | tuple) and len(value) == 2 and type(value[0]) is str and type(value[1]) is dict:
        return [{"text": value[0], **value[1]}]  # spaCy's training examples
    if type(value) is not dict or not value:
        return [value]
    if _is_by_column(value):
        return [{column: cells.get(row) for column, cells in value.items()} for row in next(iter(value.values()))]
    if _MARKS.isdisjoint(value):
        return [value]
    inner = _unwrapped(value) if _OWN_FIELDS.isdisjoint(value) else None
    return [_lifted(value)] if inner is None else list(chain.from_iterable(map(records_in, inner)))


def _is_by_column(value: dict[str, Any]) -> bool:
    """What pandas' `to_json` writes by default: each column as an object, by row number."""
    return all(type(cells) is dict and cells and all(str(row).isdecimal() for row in cells) for cells in value.values())


def _unwrapped(value: dict[str, Any]) -> list[Any] | None:
    if isinstance(value.get("columns"), list) and _is_list_of(value.get("data"), list):  # pandas' "split"
        return [dict(zip(value["columns"], row, strict=False)) for row in value["data"]]
    if all(str(key).isdecimal() and type(row) is dict for key, row in value.items()):  # pandas' "index"
        return list(value.values())
    if _is_list_of(documents := value.get("document", []), dict):  # the corpora of Modu
        return [
            part for document in documents for part in next(filter(None, map(document.get, _MODU_PARTS)), [document])
        ]
    if type(value.get("data")) is dict:
        return None
    lists = [value[key] for key in _WRAPPERS if _is_list_of(value.get(key), dict | list)]
    return list(lists[0]) if len(lists) == 1 else None


def _is_list_of(value: object, kind: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(element, kind) for element in value)


def _lifted(record: dict[str, Any]) -> dict[str, Any]:
    if type(translation := record.get("translation")) is dict:  # Hugging Face
        return translation | {key: value for key, value in record.items() if key != "translation"}
    if type(row := record.get("row")) is dict and "row_idx" in record:  # its viewer
        return _lifted(row)
    if type(record.get("data")) is dict and _OWN_FIELDS.isdisjoint(record):
        return _label_studio_task(record)
    return record


def _label_studio_task(task: dict[str, Any]) -> dict[str, Any]:
    """With the last annotation that was not cancelled. A model's predictions are no labels."""
    record = ({"id": task["id"]} if "id" in task else {}) | task["data"]
    if not isinstance(annotations := task.get("annotations", task.get("completions")), list):
        return {key: value for key, value in task.items() if key != "data"} | record
    done = [one for one in annotations if isinstance(one, Mapping) and not one.get("was_cancelled")]
    if not done:
        return record | {"answer": "ignore", "label": None}
    values = [one["value"] for one in done[-1].get("result") or () if isinstance(one, Mapping) and "value" in one]
    spans = [value for value in values if "start" in value]
    choices = [choice for value in values if "start" not in value for choice in value.get("choices", ())]
    return record | {"spans": spans} | ({"label": choices} if choices or not spans else {})


def with_label(record: Any) -> Any:
    """With a "label" where spaCy has `cats` or Prodigy has `accept`."""
    if type(record) is not dict:
        return record
    if type(scores := record.get("cats")) is dict:
        chosen = [label for label, score in scores.items() if isinstance(score, int | float) and score >= 0.5]
        return {key: value for key, value in record.items() if key != "cats"} | {"label": chosen}
    if isinstance(record.get("accept"), list):
        return {key: value for key, value in record.items() if key != "options"} | {"label": record["accept"]}
    return record


def is_set_aside(record: Mapping[str, Any]) -> bool:
    return record.get("answer") in ("reject", "ignore")


def yes_or_no_label(records: Iterable[Any]) -> str:
    """The one label that Prodigy asked about each text, so that a rejection is an example of its opposite."""
    labels = {str(record.get("label", "")) for record in records if type(record) is dict and "answer" in record}
    return labels.pop() if len(labels) == 1 else ""
