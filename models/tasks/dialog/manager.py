"""One turn of a dialogue: filling the frame of a service, asking for what it lacks, and replying once it is full."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from hanlex.data.formats.fields import Fields
from hanlex.data.records.dialog_services import PLACEHOLDER, Service, Services
from hanlex.text.index_terms import folded, is_unspaced

ANY = "*"  # the value of a slot that the user does not care about


@dataclass
class State:
    """The client keeps it, and sends it back with the next utterance."""

    service: str = ""
    asked: str = ""
    slots: dict[str, list[str]] = field(default_factory=dict)


def state_of(item: Any, place: str, design: Services) -> State:
    given = item.get("state") if isinstance(item, Mapping) else None
    fields = Fields(given or {}, place, 'as "state", that of the result before')
    slots = Fields(fields.record.get("slots") or {}, place, fields.expected)
    state = State(
        fields.text("service"),
        fields.text("asked"),
        {name: [*slots.texts(name, separator="\n")] for name in slots.record if isinstance(name, str)},
    )
    needs = design.services[state.service].needs if state.service in design.services else None
    is_open = state.asked in (needs or ()) or not (state.service or state.asked)
    if not (is_open and state.slots.keys() <= design.slots.keys()):
        raise fields.refusal("its state is none that this model can be in")
    return state


class Manager:
    def __init__(self, design: Services) -> None:
        self.design = design
        self._spellings = {
            name: [
                (folded(spelling), value)
                for value, others in slot.values.items()
                for spelling in (value, *others)
                if spelling.strip()
            ]
            for name, slot in design.slots.items()
        }

    def turn(
        self, text: str, state: State, intent: str, is_sure: bool, look_up: Callable[[str, str], str]
    ) -> tuple[str, State, dict[str, list[str]] | None]:
        """The reply, the next state, and the frame if it is now full. `look_up` answers from a service's FAQ."""
        design = self.design
        said = folded(text)
        if state.service and self._says(said, "cancel"):
            return design.sayings["cancelled"], State(slots=self._shared(state.slots)), None
        # An answer to the question that is open never changes the service.
        answers = bool(state.asked) and (
            bool(self._values(text, [state.asked], state.asked)) or self._says(said, "any")
        )
        name = state.service if answers or (state.service and not is_sure) else intent
        if name not in design.services:
            return design.sayings["unknown"], state, None
        service = design.services[name]
        if service.faq or not (service.needs or service.takes or service.rules or service.rows):  # an aside
            reply = (look_up(name, text) or design.sayings["nothing_found"]) if service.faq else service.reply
            return f"{reply} {design.slots[state.asked].ask}" if state.asked else reply, state, {}
        slots = dict(state.slots if name == state.service else self._shared(state.slots))
        for slot, values in self._values(text, [*service.needs, *service.takes], state.asked * answers).items():
            slots[slot] = (
                list(dict.fromkeys([*slots.get(slot, ()), *values])) if design.slots[slot].many else values[:1]
            )
        if answers and not slots.get(state.asked):
            slots[state.asked] = [ANY]
        slots |= _inferred(service, slots)
        if missing := next((slot for slot in service.needs if not slots.get(slot)), None):
            return design.slots[missing].ask, State(name, missing, slots), None
        return self._completed(service, slots)

    def _completed(
        self, service: Service, slots: dict[str, list[str]]
    ) -> tuple[str, State, dict[str, list[str]] | None]:
        wanted = {slot: set(slots[slot]) - {ANY} for slot in (*service.needs, *service.takes) if slot in slots}
        columns = {column for row in service.rows for column in row}
        rows = (
            row
            for row in service.rows
            if all(values <= set(row.get(slot, ())) for slot, values in wanted.items() if slot in columns)
        )
        if (row := next(rows, None) if service.rows else {}) is None:
            return self.design.sayings["nothing_found"], State(slots=self._shared(slots)), None
        frame = slots | row | {slot: slots[slot] for slot, values in wanted.items() if values}
        reply = PLACEHOLDER.sub(
            lambda match: ", ".join(value for value in frame.get(match[1], ()) if value != ANY) or "-", service.reply
        )
        return reply, State(slots=self._shared(frame)), frame

    def _values(self, text: str, slots: list[str], asked: str) -> dict[str, list[str]]:
        """The longest spelling takes its place in the text; of equals, that of the slot asked for, or the earlier."""
        said, matches = folded(text), []
        for order, name in enumerate(sorted(slots, key=lambda name: name != asked)):
            slot = self.design.slots[name]
            for spelling, value in self._spellings[name]:
                matches += [(start - end, order, start, name, value) for start, end in _places(spelling, said)]
            for match in re.finditer(slot.pattern, text, re.IGNORECASE) if slot.pattern else ():
                if match[0]:
                    value = match[match.lastindex or 0].strip()
                    matches.append((-len(match[0]), order, match.start(), name, value))
            if not (slot.values or slot.pattern) and name == asked:  # free text
                matches.append((0, order, len(text), name, text.strip()))
        taken = set[int]()
        filled = list[tuple[int, str, str]]()
        for size, _, start, name, value in sorted(matches):
            if taken.isdisjoint(span := range(start, start - size)):
                taken.update(span)
                filled.append((start, name, value))
        return {
            name: [value for _, slot_name, value in sorted(filled) if slot_name == name]
            for _, name, _ in sorted(filled)
        }

    def _says(self, said: str, key: str) -> bool:
        return any(_places(folded(word), said) for word in self.design.words[key])

    def _shared(self, slots: dict[str, list[str]]) -> dict[str, list[str]]:
        return {
            name: values
            for name, values in slots.items()
            if name in self.design.slots and self.design.slots[name].shared and values != [ANY]
        }


def _places(spelling: str, said: str) -> list[tuple[int, int]]:
    """Not inside a longer word or number, unless the script has no spaces."""
    if not spelling or spelling not in said:
        return []
    before = "(?<![a-z0-9.])" * (not is_unspaced(spelling))
    after = "(?![a-z0-9])" * (not is_unspaced(spelling[-1]))
    return [match.span() for match in re.finditer(before + re.escape(spelling) + after, said)]


def _inferred(service: Service, slots: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """Rules fire until none adds anything. Of two that fill one slot, that with more conditions wins."""
    inferred: dict[str, list[str]] = {}
    rules = sorted(service.rules, key=lambda rule: -sum(map(len, rule.given.values())))
    while True:
        known = {**slots, **inferred}
        fired = (
            rule
            for rule in rules
            if all(set(values) <= set(known.get(slot, ())) for slot, values in rule.given.items())
        )
        if (rule := next((rule for rule in fired if rule.then.keys() - inferred.keys()), None)) is None:
            return inferred
        inferred = {slot: [value] for slot, value in rule.then.items()} | inferred
