"""Dialogue services as YAML, or utterances with their intents."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.data.formats.fields import Fields, read_records
from hanlex.data.formats.file_lists import parts_of
from hanlex.data.formats.reading import ReadOptions, Source
from hanlex.data.formats.rule_files import checked_pattern, read_yaml
from hanlex.data.records.labelled_texts import Labelled, describe_labelled, read_labelled

PLACEHOLDER = re.compile(r"\{([^{}]+)\}")

_SAYINGS = {
    "unknown": "Sorry, I did not understand. What can I do for you?",
    "nothing_found": "Sorry, I found nothing that fits.",
    "cancelled": "All right. What else can I do for you?",
}
_WORDS = {
    "cancel": ["cancel", "never mind", "取消", "算了", "취소"],
    "any": ["any", "no preference", "whatever", "随便", "都可以", "아무거나"],
}


@dataclass
class Slot:
    ask: str = ""
    values: dict[str, list[str]] = field(default_factory=dict)  # each with its other spellings
    pattern: str = ""
    many: bool = False  # it collects several values
    shared: bool = False  # it outlives its service


@dataclass
class Rule:
    given: dict[str, list[str]]  # the slots must have all these values
    then: dict[str, str]


@dataclass
class Service:
    needs: list[str] = field(default_factory=list)
    takes: list[str] = field(default_factory=list)  # filled when they are said, and never asked for
    reply: str = ""
    rules: list[Rule] = field(default_factory=list)
    rows: list[dict[str, list[str]]] = field(default_factory=list)  # to choose one from
    faq: list[list[str]] = field(default_factory=list)  # a question and its answer


@dataclass
class Services:
    services: dict[str, Service] = field(default_factory=dict)
    slots: dict[str, Slot] = field(default_factory=dict)
    sayings: dict[str, str] = field(default_factory=_SAYINGS.copy)
    words: dict[str, list[str]] = field(default_factory=_WORDS.copy)

    @classmethod
    def of(cls, state: dict[str, Any]) -> "Services":
        """From what `asdict` made."""
        services = {
            name: Service(**service | {"rules": [Rule(**rule) for rule in service["rules"]]})
            for name, service in state["services"].items()
        }
        return cls(
            services, {name: Slot(**slot) for name, slot in state["slots"].items()}, state["sayings"], state["words"]
        )


class Design(NamedTuple):
    """What training reads from one file."""

    utterances: list[Labelled]
    services: Services


def read_designs(source: Source, options: ReadOptions) -> list[Design]:
    """One for all the files: their services and slots are merged, and so are their utterances."""
    whole = Design([], Services())
    for part in parts_of(source):
        if isinstance(part, str | os.PathLike) and Path(part).suffix.lower() in (".yaml", ".yml"):
            _add_services(whole, Path(part), options.encoding)
        else:
            whole.utterances.extend(read_labelled(part, options))
    _check(whole)
    return [whole]


def _add_services(design: Design, path: Path, encoding: str | None) -> None:
    whole = design.services
    top = _fields(read_yaml(str(path), encoding), str(path), "services", "slots", "sayings", "words")
    whole.sayings |= {
        key: _fields(top.record["sayings"], f"{path}, sayings", *_SAYINGS).text(key) for key in _named(top, "sayings")
    }
    whole.words |= {
        key: [*_fields(top.record["words"], f"{path}, words", *_WORDS).texts(key, separator=",")]
        for key in _named(top, "words")
    }
    for name, description in _named(top, "slots").items():
        fields = _fields(description, f"{path}, slot {name}", "ask", "values", "pattern", "many", "shared")
        is_named = isinstance(fields.record.get("values"), dict)
        values = (
            _lists(fields, "values") if is_named else {value: [] for value in fields.texts("values", separator=",")}
        )
        flags = (fields.text(key).lower() in ("true", "yes") for key in ("many", "shared"))
        whole.slots[name] = Slot(
            fields.text("ask"), values, checked_pattern(fields.text("pattern"), fields.place), *flags
        )
    for name, description in _named(top, "services").items():
        fields = _fields(
            description, f"{path}, service {name}", "examples", "needs", "takes", "reply", "rules", "rows", "faq"
        )
        service = whole.services[name] = Service(
            [*fields.texts("needs", separator=",")], [*fields.texts("takes", separator=",")], fields.text("reply")
        )
        for rule in (_fields(entry, f"{fields.place}, rules", "if", "then") for entry in fields.values("rules")):
            service.rules.append(
                Rule(_lists(rule, "if"), {slot: ", ".join(values) for slot, values in _lists(rule, "then").items()})
            )
        service.rows = [_cells(row) for row in _listed(fields, "rows", path, [*service.needs, *service.takes])]
        service.faq = [
            [entry.text("question", "title"), entry.text("answer", "text")]
            for entry in _listed(fields, "faq", path, ["question"])
        ]
        if not all(map(all, service.faq)):
            raise fields.refusal('an entry of "faq" lacks its "question" or its "answer"')
        texts = [*fields.texts("examples", separator="\n"), *(question for question, _ in service.faq[:200])]
        design.utterances.extend(Labelled(text, name) for text in texts)


def _fields(record: object, place: str, *keys: str) -> Fields:
    fields = Fields(record, place, f"any of: {', '.join(keys)}")
    if unknown := sorted(fields.record.keys() - set(keys)):
        raise fields.refusal(f'found "{unknown[0]}"')
    return fields


def _named(fields: Fields, key: str) -> dict[str, Any]:
    return dict(Fields(fields.record.get(key) or {}, f"{fields.place}, {key}", "names, each with its value").record)


def _lists(fields: Fields, key: str) -> dict[str, list[str]]:
    return _cells(Fields(_named(fields, key), f"{fields.place}, {key}", "a text or a list of them for each name"))


def _cells(fields: Fields) -> dict[str, list[str]]:
    return {
        name: [*fields.texts(name, separator="|")] if not isinstance(value, float) else [str(value)]
        for name, value in fields.record.items()
    }


def _listed(fields: Fields, key: str, path: Path, headings: Sequence[str]) -> list[Fields]:
    """Written in place, or in a table or JSON Lines whose path is relative to the YAML file."""
    if isinstance(name := fields.record.get(key), str) and name:
        return [
            Fields(record, place, "a table with a header, or JSON Lines")
            for place, record in read_records(path.parent / name, ReadOptions(), headings)
        ]
    return fields.objects(key)


def _check(design: Design) -> None:
    slots, intents = design.services.slots, {utterance.label for utterance in design.utterances}
    for name, service in design.services.services.items():
        inferred = {slot for rule in service.rules for slot in (*rule.then, *rule.given)}
        known = {*service.needs, *service.takes, *inferred, *(column for row in service.rows for column in row)}
        faults = [
            *(
                f"uses the slot {slot}, which `slots` lacks"
                for slot in sorted({*service.needs, *service.takes, *inferred} - slots.keys())
            ),
            *(f"needs {slot}, which has no `ask`" for slot in service.needs if slot in slots and not slots[slot].ask),
            *(
                f"replies with {{{slot}}}, which it does not fill"
                for slot in PLACEHOLDER.findall(service.reply)
                if slot not in known
            ),
            *["has no `examples`"] * (name not in intents),
            *["has no `reply`"] * (not service.reply and not service.faq),
        ]
        if faults:
            raise HanlexError(f"The service {name} {faults[0]}.")
    if len(intents) < 2:
        raise HanlexError("A dialogue needs two services or intents at least. Add one, if only for greetings.")


def describe_designs(designs: Sequence[Design]) -> dict[str, object]:
    utterances, services = designs[0]
    return {
        "services": len(services.services),
        "slots": len(services.slots),
        "utterances": len(utterances),
    } | describe_labelled(utterances)
