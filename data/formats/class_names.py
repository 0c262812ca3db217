"""The names of numbered labels, as Hugging Face data sets record them."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from hanlex.core.files import PathLike

_CARD = re.compile(r"\A---\n(.*?)\n---", re.DOTALL)


def named_labels(records: Iterable[Any], features: Mapping[str, Any]) -> Iterator[Any]:
    """A number with no name, such as the -1 of an unlabelled test set, is a missing label."""
    columns = {column: names for column, feature in features.items() if (names := _names(feature))}
    for record in records:
        if columns and isinstance(record, dict):
            record = record | {key: _named(record[key], names) for key, names in columns.items() if key in record}
        yield record


def features_beside(path: PathLike) -> Mapping[str, Any]:
    """From a `dataset_info.json` or a data set card in the file's folder."""
    folder = Path(path).parent
    with suppress(OSError, ValueError, KeyError, TypeError):
        return dict(json.loads((folder / "dataset_info.json").read_bytes())["features"])
    with suppress(OSError, ValueError, KeyError, TypeError, yaml.YAMLError):
        card = _CARD.match((folder / "README.md").read_text("utf-8"))
        described = yaml.safe_load(card[1] if card else "")["dataset_info"]
        (only,) = described if isinstance(described, list) else [described]
        return {feature["name"]: feature for feature in only["features"]}
    return {}


def _names(feature: Any) -> list[str]:
    if isinstance(feature, list):
        feature = feature[0] if len(feature) == 1 else None
    if not isinstance(feature, Mapping):
        return []
    if names := feature.get("names"):
        return list(map(str, [names[key] for key in sorted(names, key=int)] if isinstance(names, Mapping) else names))
    return next((_names(feature[key]) for key in ("feature", "sequence", "list", "class_label") if key in feature), [])


def _named(value: Any, names: list[str]) -> Any:
    if isinstance(value, list):
        return [_named(element, names) for element in value]
    if type(value) is not int:
        return value
    return names[value] if 0 <= value < len(names) else None
