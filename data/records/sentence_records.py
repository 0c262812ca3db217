"""A sentence as a JSON record, in hanlex's own keys or those of an annotation tool or a data set."""

import re
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.data.formats.column_roles import are_position_tags, named_roles
from hanlex.data.formats.korean_corpora import modu_words
from hanlex.data.formats.reading import ReadOptions
from hanlex.text.morphemes import morpheme_sentence
from hanlex.text.sentences import OUTSIDE, WORD, Sentence, Spans, as_item, joined, tagged_ranges, with_offsets
from hanlex.text.unicode import main_script

Span = tuple[int, int, str]

_TEXT_KEYS = ("text", "input", "form", "content", "sentence", "data")
_WORD_KEYS = ("words", "tokens", "word_form", "forms")
_ALIASES = {"text": "input", "words": "tokens"}
_POS_KEYS = ("pos", "pos_tags", "upos", "xpos")
_TAG_KEYS = {
    "tag": ("labels", "tags", *_POS_KEYS, "label", "ner_tags", "chunk_tags"),
    "chunk": ("labels", "tags", "chunk_tags", "chunks", "label", "ner_tags"),
    "ner": ("labels", "tags", "ner_tags", "ner", "label", "chunk_tags"),
}
_SPAN_KEYS = ("spans", "entities", "ents", "label", "labels", "annotations", "NE", "ne")
_LATIN_TOKEN = re.compile(r"\d+(?:[.,:]\d+)+|\w+?(?=n['’]t\b)|n['’]t\b|(?<=\w)['’](?:s|re|ve|ll|d|m)\b|\w+|\S")


def sentence_of_record(record: object, place: str, task: str, options: ReadOptions) -> Sentence:
    """From a mapping, a list of words, or a list of (word, label) or (word, pos, label)."""
    if isinstance(record, Sentence) and record.spans is not None:
        return record
    if isinstance(record, list | tuple) and record and all(isinstance(token, list | tuple) for token in record):
        if {len(token) for token in record} not in ({2}, {3}):
            raise HanlexError(f"{place}: write each token as (word, label) or as (word, pos, label).")
        words, *pos, tags = zip(*record, strict=True)
        record = {"words": words, "pos": pos[0] if pos else None, "labels": None if task == "segment" else tags}
    if not isinstance(record, Mapping):
        return _labelled(record, {}, None, place, task)
    if task in ("segment", "tag") and (morphemes := _modu_morphemes(record, place)):
        return with_labels(morphemes._replace(pos=None) if task == "tag" else morphemes, morphemes.pos, task, True)
    keys = _keys(record, options, place)
    item, kept = _own_keys(record, keys, place, _POS_KEYS if task == "tag" else ("pos",))
    if label_key := keys.get("label"):
        given = record[label_key]
    else:
        own_tags = (record[key] for key in _TAG_KEYS.get(task, ()) if _is_tags(record.get(key)) and "words" in item)
        spans = (record[key] for key in _SPAN_KEYS if _is_spans(record.get(key)))
        found = [*spans, *own_tags] if _is_spans(record.get("spans")) or task == "segment" else [*own_tags, *spans]
        given = next(filter(None, found), found[0] if found else record.get("spans"))
        if given is None and "spans" not in record and record.get("answer") == "accept":  # Prodigy found none
            given = []
        if task == "segment" and "words" in item and given is not record.get("spans"):
            given = None
    if kept is not None and _is_tags(given) and len(given) > len(kept):
        given = [given[index] for index in kept]
    return _labelled(item, record, given, place, task)


def item_of_record(record: Any, place: str, options: ReadOptions) -> Any:
    """For `predict`: the record itself where its keys are hanlex's own."""
    if not isinstance(record, Mapping):
        return record
    item, _ = _own_keys(record, _keys(record, options, place), place, ("pos",))
    given = next((record[key] for key in _SPAN_KEYS if record.get(key) and _is_spans(record[key])), None)
    if given and "text" in item and not _are_own_spans(record):
        spans = _spans(given, item["text"], place)
        item["spans"] = [{"start": start, "end": end, "label": label} for start, end, label in spans]
    is_own = all(record.get(key, record.get(_ALIASES.get(key))) == value for key, value in item.items())
    return record if is_own else ({"id": record["id"]} if "id" in record else {}) | item


def with_labels(sentence: Sentence, labels: Sequence[str] | None, task: str, are_tags: bool = False) -> Sentence:
    """With the spans that its tokens' labels stand for. `are_tags` says that they are parts of speech."""
    if task == "segment" and (labels is None or are_tags):
        sentence, labels = _without_overlaps(sentence), None
    if labels is None or task == "tag":
        return sentence._replace(spans=Spans(sentence.starts, sentence.ends, labels or [WORD] * len(sentence.words)))
    ranges = list(tagged_ranges(labels))
    starts, ends = (
        [sentence.starts[first] for first, _, _ in ranges],
        [sentence.ends[stop - 1] for _, stop, _ in ranges],
    )
    if task == "segment":
        words = [sentence.text[start:end] for start, end in zip(starts, ends, strict=True)]
        return with_labels(Sentence(sentence.text, words, starts, ends), None, task)
    return sentence._replace(spans=Spans(starts, ends, [label or "SPAN" for _, _, label in ranges]))


def _without_overlaps(sentence: Sentence) -> Sentence:
    """Morphemes that share a syllable are one word to a segmenter."""
    kept = [index for index, start in enumerate(sentence.starts) if not index or start >= sentence.ends[index - 1]]
    if len(kept) == len(sentence.words):
        return sentence
    starts, ends = [sentence.starts[index] for index in kept], [sentence.ends[index - 1] for index in [*kept[1:], 0]]
    words = [sentence.text[start:end] for start, end in zip(starts, ends, strict=True)]
    return Sentence(sentence.text, words, starts, ends, sentence.pos and [sentence.pos[index] for index in kept])


def why_no_spans(tags: set[str]) -> str | None:
    if OUTSIDE in tags or are_position_tags(tags):
        return None
    return f"its labels ({', '.join(sorted(tag for tag in tags if not are_position_tags({tag}))[:3])}) mark no spans"


def _modu_morphemes(record: Mapping[str, Any], place: str) -> Sentence | None:
    try:
        return morpheme_sentence(words) if "form" in record and (words := modu_words(record)) else None
    except (KeyError, IndexError, TypeError):
        raise HanlexError(f'{place}: each morpheme needs its "form", "label" and "word_id".') from None


def _keys(record: Mapping[str, Any], options: ReadOptions, place: str) -> dict[str, str | None]:
    """Those that `--columns` names, by their roles."""
    if not (wanted := options.columns or options.columns_if_present):
        return {}
    keys = {role: None if key == "-" else key for role, key in named_roles(wanted).items()}
    missing = [key for key in keys.values() if key and key not in record]
    if missing and options.columns:
        raise HanlexError(f"{place}: has no key {missing[0]}. Give --columns some of {', '.join(map(str, record))}.")
    return {role: key for role, key in keys.items() if key not in missing}


def _own_keys(
    record: Mapping[str, Any], keys: dict[str, str | None], place: str, pos_keys: Sequence[str]
) -> tuple[dict[str, Any], Any]:
    """Its "text", "words", "pos" and "space". Also the numbers of the tokens kept, if some stood for spaces."""
    main = record[word_key] if (word_key := keys.get("word")) else None
    words: Any = main if main is not None else next((record[key] for key in _WORD_KEYS if key in record), None)
    texts = (record[key] for key in _TEXT_KEYS if key in record and (key in ("text", "input") or words is None))
    text, words = (main, None) if isinstance(main, str) else (next(texts, None), words)
    if isinstance(text, list) and words is None:
        text, words = None, text
    usual_pos = next(
        (record[key] for key in pos_keys if (key == "pos" and key in record) or _is_names(record.get(key))), None
    )
    pos = usual_pos if "pos" not in keys else record[keys["pos"]] if keys["pos"] else None
    spaces, kept = record.get(keys.get("space") or "space", record.get("spaces")), None
    if isinstance(words, list) and words and all(isinstance(token, Mapping) for token in words):
        try:
            spaces = [token["ws"] for token in words] if text is None and "ws" in words[0] else spaces
            words = [
                token["text"] if "text" in token else (text or "")[token["start"] : token["end"]] for token in words
            ]
        except (KeyError, TypeError):
            raise HanlexError(f'{place}: each of the "tokens" needs its "text", or a "start" and an "end".') from None
    if _is_names(words) and any(word.isspace() for word in words):
        kept = [index for index, word in enumerate(words) if not word.isspace()]
        text = text if text is not None else "".join(words) if max(map(len, words)) == 1 else None
        pos, spaces = (
            [one[index] for index in kept] if one and len(one) == len(words) else one for one in (pos, spaces)
        )
        words = [words[index] for index in kept]
    fields = {"text": text, "words": words, "pos": None if words is None else pos, "space": spaces}
    return {key: value for key, value in fields.items() if value is not None}, kept


def _is_names(value: Any) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(element, str) for element in value)


def _is_tags(value: Any) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(element, str | int | None) for element in value)


def _is_spans(value: Any) -> bool:
    if isinstance(value, Mapping):
        return all(isinstance(names, Mapping) for names in value.values())
    return isinstance(value, list | tuple) and all(isinstance(span, Mapping | list | tuple) for span in value)


def _are_own_spans(record: Mapping[str, Any]) -> bool:
    spans = record.get("spans")
    return isinstance(spans, list) and all(isinstance(span, Mapping) and "labels" not in span for span in spans)


def _labelled(fields: Any, record: Mapping[str, Any], given: Any, place: str, task: str) -> Sentence:
    read = as_item(fields, place)
    item = read if isinstance(read, str) else with_offsets(read)
    if _is_spans(given):
        text = item if isinstance(item, str) else item.text
        return _with_spans(item, _spans(given, text, place, task), place, task, _are_own_spans(record))
    if isinstance(item, str):
        raise HanlexError(f'{place}: has a text but no "words" or "spans".')
    if task == "segment":
        is_spaced = isinstance(fields, Mapping) and ("space" in fields or "text" in fields)
        return with_labels(item if is_spaced else joined(item.words, item.pos), None, task)
    labels: Any = item.pos if given is None and task == "tag" else given
    if _is_tags(labels) and any(type(label) is int for label in labels):
        raise HanlexError(
            f"{place}: its labels are numbers, with no names. Give the Parquet file, which has them; or put the data "
            "set's dataset_info.json or README.md beside this file."
        )
    if not (_is_names(labels) and len(labels) == len(item.words)):
        raise HanlexError(f'{place}: needs "labels", a list with a string for each word.')
    if task != "tag" and any(map(str.isdecimal, labels)) and (cause := why_no_spans(set(labels))):
        raise HanlexError(f"{place}: {cause}. Write them by name, as B-PER and O.")
    return with_labels(item._replace(pos=None) if task == "tag" else item, labels, task)


def _spans(given: Any, text: str, place: str, task: str = "ner") -> list[Span]:
    try:
        if isinstance(given, Mapping):  # CLUENER: by label and name, with the last character in place of the end
            places = ((label, name, *span) for label, names in given.items() for name in names for span in names[name])
            given = [
                {"start": start, "end": last + 1, "label": label, "text": name} for label, name, start, last in places
            ]
        return sorted({_span(span, text, task) for span in given})
    except (KeyError, IndexError, TypeError, ValueError):
        raise HanlexError(f'{place}: each of the "spans" needs "start" and "end" as numbers, and "label".') from None


def _span(span: Any, text: str, task: str) -> Span:
    if not isinstance(span, Mapping):
        span = dict(zip(("start", "end", "label"), span[:3], strict=False))
    start, end = span[_first_of(span, "start", "start_offset", "begin")], span[_first_of(span, "end", "end_offset")]
    label = WORD if task == "segment" else span[_first_of(span, "label", "labels", "type", "entity_group", "entity")]
    written, quoted = text[start:end], span.get("text", span.get("form"))
    if isinstance(quoted, str) and written != quoted and max(text, default="") > "\uffff":
        # A browser counts an emoji as two.
        offsets = list(accumulate((1 + (character > "\uffff") for character in text), initial=0))
        if start in offsets and end in offsets and text[offsets.index(start) : offsets.index(end)] == quoted:
            start, end, written = offsets.index(start), offsets.index(end), quoted
    if written.strip() and 0 <= start < end <= len(text):  # a mouse often takes in the space beside a word
        start, end = end - len(written.lstrip()), start + len(written.rstrip())
    return start, end, str(label[0] if isinstance(label, list) else label)


def _first_of(span: Mapping[str, Any], *keys: str) -> str:
    return next((key for key in keys if key in span), keys[0])


def _with_spans(item: str | Sentence, spans: list[Span], place: str, task: str, is_own: bool) -> Sentence:
    """Without words, entities and chunks are marked on characters; but another tool's English is cut into words."""
    text = item if isinstance(item, str) else item.text
    words = [text[start:end] for start, end, _ in spans]
    starts, ends = [span[0] for span in spans], [span[1] for span in spans]
    for done, start, end, word in zip([0, *ends], starts, ends, words, strict=False):
        if not (done <= start < end <= len(text) and word == word.strip()):
            raise HanlexError(f"{place}: the span {start} to {end} overlaps another, or is no word of the text.")
    marked = Spans(starts, ends, [span[2] for span in spans])
    if task in ("segment", "tag"):
        return Sentence(text, words, starts, ends, spans=marked)
    if isinstance(item, Sentence) and set(starts) <= set(item.starts) and set(ends) <= set(item.ends):
        return item._replace(spans=marked)
    token = _LATIN_TOKEN if not is_own and main_script([text]) == "LATIN" else re.compile(r"\S")
    edges = sorted({0, *starts, *ends, len(text)})
    found = [match for first, stop in pairwise(edges) for match in token.finditer(text, first, stop)]
    places = [match.start() for match in found], [match.end() for match in found]
    return Sentence(text, [match[0] for match in found], *places, spans=marked)
