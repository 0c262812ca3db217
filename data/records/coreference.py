"""Texts whose pronouns are resolved: CoNLL-U with Entity in MISC, GAP's table, or JSON Lines with clusters."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.data.formats.fields import Fields, stream_records
from hanlex.data.formats.file_lists import parts_of
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.rows import Skipped
from hanlex.data.formats.token_blocks import Block, conllu_blocks, find_format
from hanlex.data.records.text_items import read_text_items, texts_of
from hanlex.text.sentences import sentence_of

MALE, FEMALE, NEUTER, PLURAL = "male", "female", "neuter", "plural"
PRONOUNS = {
    word: kind
    for kind, words in {
        MALE: "he him his himself",
        FEMALE: "she her hers herself",
        NEUTER: "it its itself",
        PLURAL: "they them their theirs themselves",
    }.items()
    for word in words.split()
}
Place = tuple[int, int]


_EXPECTED = 'CoNLL-U with Entity, the columns of GAP, or "text" with "clusters" of [start, end]'
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_BRACKET = re.compile(r"\((\w+)(?:-(\w*))?[^()]*(\))?|(\w+)\)")


class Resolved(NamedTuple):
    text: str
    mentions: tuple[Place, ...]
    entities: tuple[int, ...]  # of each mention
    is_complete: bool = True  # or else only one pronoun, the last mention, is judged against the others
    animate: tuple[bool, ...] = ()  # of each mention, where the file tells
    pleonastic: tuple[int, ...] | None = None  # starts

    @property
    def item(self) -> dict[str, Any]:
        return {"text": self.text, "mentions": [list(place) for place in self.mentions]}

    def anaphors(self) -> dict[Place, int]:
        """The third-person pronouns that are judged, with their entities."""
        if not self.is_complete:
            return {self.mentions[-1]: self.entities[-1]}
        firsts: dict[int, Place] = {}
        for place, entity in sorted(zip(self.mentions, self.entities, strict=True)):
            firsts.setdefault(entity, place)
        pairs = zip(self.mentions, self.entities, strict=True)
        return {
            place: entity
            for place, entity in pairs
            if self.text[slice(*place)].lower() in PRONOUNS and place != firsts[entity]
        }

    def entity_of(self, place: Place) -> int | None:
        """Of that very mention, or the smallest that holds its end. Where few are marked, of one with the same name."""
        pairs = list(zip(self.mentions, self.entities, strict=True))
        holding = [
            ((start, end) != place, end - start, entity) for (start, end), entity in pairs if start < place[1] <= end
        ]
        if holding or self.is_complete:
            return min(holding)[2] if holding else None
        words = set(self.text[slice(*place)].split())
        names = ((set(self.text[slice(*mention)].split()), entity) for mention, entity in pairs[:-1])
        return next((entity for name, entity in names if name <= words or words <= name), None)


def read_resolved(source: Source, options: ReadOptions) -> list[Resolved]:
    texts = [text for part in parts_of(source) for text in _read_one(part, options)]
    if not any(text.anaphors() for text in texts):
        raise HanlexError(f"{source_name(source)}: no pronoun in it has an antecedent. Expected {_EXPECTED}.")
    return texts


def _read_one(source: Source, options: ReadOptions) -> Iterator[Resolved]:
    records = [
        (f"{source_name(source)}, line {line}", record)
        for batch in stream_records(source, options, ["pronoun-offset"], ["annotation"])
        for line, record in batch
    ]
    lines = [record for _, record in records if isinstance(record, str)]
    if len(lines) < len(records) or find_format(lines) != "conllu":
        yield from (
            _of_record(Fields(record, place, _EXPECTED))
            for place, record in records
            if not isinstance(record, str) or record.strip()
        )
    else:
        yield from _of_conllu(lines, source_name(source))


def _of_conllu(lines: list[str], name: str) -> list[Resolved]:
    skipped, documents = Skipped(), list[list[Block]]()
    for block in conllu_blocks(lines, skipped):
        documents += [[]] if block.opens_document or not documents else []
        documents[-1].append(block)
    skipped.report(name, "sentence")
    return [_of_blocks(blocks, name) for blocks in documents]


def _of_blocks(blocks: Sequence[Block], name: str) -> Resolved:
    text, mentions, pleonastic, waiting = "", [], [], defaultdict[str, list[tuple[int, bool]]](list)
    for block in blocks:
        words, relations, misc = (block.columns[column] for column in (1, 7, 9))
        # A contraction's parts have no SpaceAfter of their own.
        spaces = [
            "SpaceAfter=No" not in cell and not re.match(r"n['’]t|['’](s|re|ve|ll|d|m)$", after)
            for cell, after in zip(misc, [*words[1:], ""], strict=True)
        ]
        sentence = sentence_of(words, None, spaces)
        for word, start, end, relation, cell in zip(
            words, sentence.starts, sentence.ends, relations, misc, strict=True
        ):
            pleonastic += [len(text) + start] * (relation == "expl" and word.lower() == "it")
            for opened, kind, is_closed, closed in mention_brackets(cell):
                if opened:
                    waiting[opened].append((len(text) + start, kind in ("person", "animal")))
                if is_closed or closed:
                    if not waiting[opened or closed]:
                        raise HanlexError(f"{name}, line {block.line}: closes a mention of {closed} that is not open.")
                    first, is_animate = waiting[opened or closed].pop()
                    mentions.append(((first, len(text) + end), opened or closed, is_animate))
        text += f"{sentence.text}\n"
    numbers = {entity: number for number, entity in enumerate(waiting)}
    places, entities, animate = zip(*sorted(mentions), strict=True) if mentions else ((), (), ())
    return Resolved(
        text,
        places,
        tuple(map(numbers.__getitem__, entities)),
        True,
        animate if any(animate) else (),
        tuple(pleonastic),
    )


def mention_brackets(misc: str) -> list[tuple[str, str, str, str]]:
    """For each in a word's MISC: the entity that opens, its type, whether it closes at once, and one that closes."""
    return _BRACKET.findall(
        next((part.removeprefix("Entity=") for part in misc.split("|") if part.startswith("Entity=")), "")
    )


def _of_record(fields: Fields) -> Resolved:
    text = fields.text("text")
    if not fields.text("pronoun"):
        clusters = [_places(cluster, text, fields) for cluster in fields.values("clusters")]
        if "clusters" not in fields.record:
            raise fields.refusal('found no "clusters"')
        pairs = sorted((place, number) for number, cluster in enumerate(clusters) for place in cluster)
        return Resolved(text, tuple(place for place, _ in pairs), tuple(number for _, number in pairs))
    places = []
    for name in ("A", "B", "Pronoun"):
        start, word = fields.number(f"{name}-offset") or 0, fields.text(name).strip()
        if not (word and text.startswith(word, start)):
            raise fields.refusal(f"{name} is not at its offset")
        places.append((start, start + len(word)))
    answers = [_TRUTHS.get(fields.text(f"{name}-coref").strip().lower()) for name in "AB"]
    if None in answers:
        raise fields.refusal("A-coref and B-coref must be TRUE or FALSE")
    entities = [0 if is_same else number for number, is_same in enumerate(answers, 1)]
    return Resolved(text, tuple(places), (*entities, 0), is_complete=False)


def _places(values: Any, text: str, fields: Fields) -> list[Place]:
    if not isinstance(values, list | tuple):
        raise fields.refusal("the mentions are no list")
    for span in values:
        is_pair = isinstance(span, list | tuple) and list(map(type, span)) == [int, int]
        if not (
            is_pair and 0 <= span[0] < span[1] <= len(text) and (mention := text[span[0] : span[1]]) == mention.strip()
        ):
            raise fields.refusal("a mention is no [start, end] of words in the text")
    return [(start, end) for start, end in values]


def texts_with_mentions(items: Sequence[Any]) -> list[tuple[str, list[Place] | None]]:
    pairs = []
    for number, (item, text) in enumerate(zip(items, texts_of(items), strict=True), 1):
        given = None if isinstance(item, str) else item.get("mentions")
        fields = Fields(item if given else {}, f"item {number}", 'a "text", and perhaps its "mentions"')
        pairs.append((text, None if given is None else _places(given, text, fields)))
    return pairs


def describe_resolved(texts: Sequence[Resolved]) -> dict[str, object]:
    return {
        "mentions": sum(len(text.mentions) for text in texts),
        "anaphors": sum(len(text.anaphors()) for text in texts),
    }


def read_resolver_items(path: PathLike, options: ReadOptions) -> Iterator[list[Any]]:
    """CoNLL-U gives the text of each document, with the mentions that it marks."""

    def items(lines: list[str], name: str) -> list[Any]:
        return [text.item if text.mentions else text.text for text in _of_conllu(lines, name)]

    return read_text_items(path, options, takes=["documents", "annotation"], of_conllu=items)
