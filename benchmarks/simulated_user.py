"""Three of CrossWOZ's services, and a user who pursues the first goal of each of its dialogues.

The user opens with that dialogue's real first utterance, and answers each question with the goal's value.
"""

import gzip
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from measure import json_lines

import hanlex

_DATABASES = {"景点": "attraction", "餐馆": "restaurant", "酒店": "hotel"}
_ASKED = {
    "景点": ["门票", "游玩时间", "评分"],
    "餐馆": ["推荐菜", "人均消费", "评分"],
    "酒店": ["酒店类型", "价格", "酒店设施", "评分"],
}
_NAME = "名称"
_MOST_TURNS = 10


class Simulation:
    def __init__(self, folder: Path) -> None:
        self.folder, self.train = folder, json_lines(folder / "train.jsonl.gz")
        self.rows = {
            service: [
                row for _, row in json.loads(gzip.decompress((folder / "database" / f"{name}.json.gz").read_bytes()))
            ]
            for service, name in _DATABASES.items()
        }

    def services(self) -> str:
        """As YAML. Ranges such as 20-50元 are those of the training goals, and the other values are the database's."""
        ranges = defaultdict[str, set[str]](set)
        for slot, value in (constraint[1:] for dialogue in self.train for constraint in _constraints(dialogue["goal"])):
            ranges[slot].add(value)
        values, services = defaultdict[str, set[str]](set), {}
        for service, rows in self.rows.items():
            table = [{slot: _labels(row[slot], ranges[slot]) for slot in (_NAME, *_ASKED[service])} for row in rows]
            for slot, cell_values in (cell for row in table for cell in row.items()):
                values[slot].update(cell_values)
            examples = [text for text, label in self._utterances() if label == service]
            services[service] = {
                "examples": examples,
                "needs": _ASKED[service],
                "takes": [_NAME],
                "rows": table,
                "reply": f"{{{_NAME}}}",
            }
        slots = {
            slot: {
                "ask": f"{slot}？",
                "values": {value: [value.replace(" ", "")] for value in sorted(slot_values)},
                "many": slot in ("推荐菜", "酒店设施"),
            }
            for slot, slot_values in values.items()
        }
        return yaml.safe_dump(json.loads(json.dumps({"slots": slots, "services": services})), allow_unicode=True)

    def _utterances(self) -> Iterator[tuple[str, str]]:
        for turn in (turn for dialogue in self.train for turn in dialogue["turns"] if turn["role"] == "usr"):
            if len(services := {act[1] for act in turn["acts"]} & _DATABASES.keys()) == 1:
                yield turn["text"], services.pop()

    def outcomes(self, model: hanlex.Model, split: str) -> Iterator[tuple[bool, int]]:
        """Success is an offer that meets the goal, or "nothing found" where the database has nothing that does."""
        for dialogue in json_lines(self.folder / f"{split}.jsonl.gz"):
            service = dialogue["goal"][0][1]
            goal = list(_constraints(part for part in dialogue["goal"] if part[0] == 1))
            if service not in self.rows:
                continue
            text, state, turns = dialogue["turns"][0]["text"], dict[str, Any](), 0
            while text and (turns := turns + 1) < _MOST_TURNS:
                (result,) = model.predict([{"text": text, "state": state}])
                state = result["state"]
                text = state["asked"] and (
                    "，".join(value for _, slot, value in goal if slot == state["asked"]) or "随便"
                )
            fitting = {
                row[_NAME] for row in self.rows[service] if all(_meets(row[slot], value) for _, slot, value in goal)
            }
            yield result["reply"] in fitting if fitting else result["frame"] is None and not state["asked"], turns


def _constraints(goal: Any) -> Iterator[tuple[str, str, str]]:
    for _, service, slot, value, _ in goal:
        name, _, facility = slot.partition("-")
        if value and name in (_NAME, *_ASKED.get(service, ())):
            yield from (
                (service, name, option) for option in ([facility or value] if isinstance(value, str) else value)
            )


def _labels(cell: Any, ranges: set[str]) -> list[str]:
    if isinstance(cell, int | float):
        return sorted(bounds for bounds in ranges if _meets(cell, bounds))
    return [cell] if isinstance(cell, str) else cell or []


def _meets(cell: Any, wanted: str) -> bool:
    if not isinstance(cell, int | float):
        return wanted in cell if isinstance(cell, list) else wanted == cell
    if not (bounds := [float(number) for number in re.findall(r"[\d.]+", wanted)]):
        return (cell == 0) == (wanted == "免费")
    return (
        cell >= bounds[0]
        if "以上" in wanted
        else cell <= bounds[0]
        if "以下" in wanted
        else bounds[0] <= cell <= bounds[-1]
    )
