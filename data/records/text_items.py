"""What `classify` and `search` are asked about: a text, perhaps with an id."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from hanlex.core import limits
from hanlex.core.batching import batch_in_order
from hanlex.core.errors import HanlexError
from hanlex.core.files import PathLike
from hanlex.core.results import Ranking, rankings
from hanlex.data.formats.delimited import read_one_column
from hanlex.data.formats.fields import field_of, is_header
from hanlex.data.formats.folders import is_folder, read_folder
from hanlex.data.formats.headers import HEADER_ROWS, plain_heading
from hanlex.data.formats.id_columns import ID_HEADINGS
from hanlex.data.formats.item_columns import Wanted, find_item_columns, looks_like_table
from hanlex.data.formats.json_rows import looks_like_json, stream_json_records
from hanlex.data.formats.reading import Paragraphs, ReadOptions, Tables, open_content, source_name, stream_tables
from hanlex.data.formats.recognition import Holds
from hanlex.data.formats.rows import Row
from hanlex.data.formats.token_blocks import find_format
from hanlex.data.records.pairs import SOURCE_HEADINGS
from hanlex.text.vocabulary import Vocabulary

TEXT_HEADINGS = (
    *("text", "contents", "content", "body", "document", "sentence", "review", "query", "question", "abstract"),
    *("comment", "message", "utterance"),
    *("본문", "내용", "텍스트", "문장", "리뷰", "文本", "内容", "內容", "正文", "评论"),
)

Extra = Mapping[str, Sequence[str]]  # optional fields, each with the headings that it may have

_FOLDER_BATCH = 256
_CONLLU_TABS, _SAMPLE_LINES = 9, 200
_BATCH_CHARACTERS = 2**15


def texts_of(items: Sequence[object]) -> list[str]:
    return [item if isinstance(item, str) else _text_of(item, number) for number, item in enumerate(items, 1)]


def rank_texts(
    items: Sequence[object], ranked: Callable[[list[str]], tuple[np.ndarray, np.ndarray]], labels: Vocabulary[str]
) -> list[Ranking]:
    """`ranked` gives [texts, candidates] labels and their probabilities. An empty text gets none."""
    texts, results = texts_of(items), []
    for part in batch_in_order(list(map(len, texts)), _BATCH_CHARACTERS):
        numbers, probabilities = ranked(texts[part])
        names = zip(labels.array[numbers].tolist(), texts[part], strict=True)
        results += rankings(
            items[part],
            [ranked_labels if text and not text.isspace() else [] for ranked_labels, text in names],
            probabilities,
        )
    return results


def label_rule(asked: float | None, thresholds: np.ndarray, fewest: int) -> tuple[np.ndarray, int]:
    """A threshold that the user sets holds for all labels, and may leave a text with none."""
    return (thresholds, fewest) if asked is None else (np.full_like(thresholds, asked), 0)


def label_texts(
    items: Sequence[object],
    ranked: Callable[[list[str]], tuple[np.ndarray, np.ndarray]],
    labels: Vocabulary[str],
    top_k: int,
    thresholds: np.ndarray,
    fewest: int,
) -> list[Ranking]:
    """As `rank_texts`, where `ranked` gives every label. A text gets those that reach their thresholds."""
    chosen: list[list[str]] = []

    def best(texts: list[str]) -> tuple[np.ndarray, np.ndarray]:
        numbers, probabilities = ranked(texts)
        passes = probabilities >= thresholds[numbers]
        passes[~passes.any(1), :fewest] = True
        chosen.extend(labels.array[own[mask]].tolist() for own, mask in zip(numbers, passes, strict=True))
        return numbers[:, :top_k], probabilities[:, :top_k]

    results = rank_texts(items, best, labels)
    for result, names in zip(results, chosen, strict=True):
        result["labels"] = names if result["candidates"] else []
    return results


def _text_of(item: object, number: int) -> str:
    text = field_of(item, TEXT_HEADINGS) if isinstance(item, Mapping) else None
    if not isinstance(text, str):
        raise HanlexError(f'item {number}: expected text, or an object with text under "text".')
    if len(text) > limits.ITEM_CHARACTERS:
        raise limits.item_too_long(f"item {number}")
    return text


def read_text_items(
    path: PathLike,
    options: ReadOptions,
    known: Sequence[str] = TEXT_HEADINGS,
    extra: Extra | None = None,
    takes: Sequence[Holds] = ("documents",),
    of_conllu: Callable[[list[str], str], list[Any]] | None = None,
) -> Iterator[list[Any]]:
    """Lines, JSON Lines, a table with a header or with `--columns`, or the files of a folder."""
    if is_folder(path):
        files = [{"id": name, "text": text} for name, text in read_folder(Path(path), options.encoding)]
        yield from (files[start : start + _FOLDER_BATCH] for start in range(0, len(files), _FOLDER_BATCH))
        return
    name, content = source_name(path), open_content(path, options.encoding, options.taking("prose", *takes), options)
    wanted = Wanted({"text": known, "id": ID_HEADINGS, **(extra or {})})
    if isinstance(content, Tables):
        yield from _table_items(iter([content]), options, wanted, is_workbook=True)
        return
    first = next(content, [])
    batches = chain([first], content)
    asked, trained = ((names or "").partition(",")[0] for names in (options.columns, options.columns_if_present))
    headings = [*known, *([] if trained.isdecimal() else [trained])]
    if isinstance(content, Paragraphs) or (options.format == "text" and not asked):
        yield from batches
    elif looks_like_json(first):
        for records in stream_json_records(first, content, name):
            yield [_renamed(record, options) for _, record in records]
    elif any(line.count("\t") == _CONLLU_TABS for line in first[:_SAMPLE_LINES]) and find_format(first) == "conllu":
        if not of_conllu:
            raise HanlexError(f"{name}: is CoNLL-U, and this task reads texts. For its lines, add --input-format text.")
        yield of_conllu(list(chain.from_iterable(batches)), name)
    elif asked and first and first[0].strip().casefold() == asked.casefold() and not looks_like_table(first):
        # Under a lone heading, a space or a comma is part of the text.
        table, _ = read_one_column(list(chain.from_iterable(batches)), name)
        yield from _table_items(iter([Tables([table])]), options, wanted)
    elif asked or any(is_header(line, headings) for line in first[:HEADER_ROWS]) or looks_like_table(first):
        yield from _table_items(stream_tables(batches, name), options, wanted)
    else:
        yield from batches


def read_sources(path: PathLike, options: ReadOptions, extra: Extra | None = None) -> Iterator[list[Any]]:
    """For the tasks that learn from pairs: lines, or the first of the pair's columns.

    Where the file has a column for one of the `extra` fields, an item is a mapping with that field and "text".
    """
    # The pair's own columns are the source and the target, whatever they are called.
    pair = {plain_heading(name) for name in (options.columns or options.columns_if_present or "").split(",")}
    extra = {
        field: [name for name in names if plain_heading(name) not in pair] for field, names in (extra or {}).items()
    }
    extra = {field: names for field, names in extra.items() if names}
    for items in read_text_items(path, options, SOURCE_HEADINGS, extra, ["pairs"]):
        texts = texts_of([_source_of(item) for item in items])
        yield [_with_extra(text, item, extra) for text, item in zip(texts, items, strict=True)] if extra else texts


def _with_extra(text: str, item: object, extra: Extra) -> str | dict[str, Any]:
    if not isinstance(item, Mapping):
        return text
    values = {field: field_of(item, (field, *names)) for field, names in extra.items()}
    given = {field: value for field, value in values.items() if value is not None}
    return {"text": text, **given} if given else text


def _source_of(item: object) -> Any:
    return field_of(item, ("text", *SOURCE_HEADINGS)) if isinstance(item, Mapping) else item


def _renamed(record: object, options: ReadOptions) -> Any:
    """With the column that was asked for, or trained on, as its text."""
    key = (options.columns or options.columns_if_present or "").partition(",")[0]
    return {**record, "text": record[key]} if isinstance(record, Mapping) and key in record else record


def _table_items(
    parts: Iterator[Tables], options: ReadOptions, wanted: Wanted, is_workbook: bool = False
) -> Iterator[list[Any]]:
    chosen = find_item_columns(next(parts), wanted, options, is_workbook)
    columns, rows = chosen.columns, chosen.rows()
    if not chosen.is_named:
        # Each row is answered, the header too, so that the output can be pasted beside the table.
        above = chosen.table.rows[: chosen.header.position + 1] if chosen.header else []
        yield [_cell(row, columns["text"]) for row in above]
        rows = chosen.table.rows[len(above) :]
        columns = {field: column for field, column in columns.items() if field != "id"}
    for part_rows in chain([rows], (part.rows for (part,) in parts)):
        records = [{field: _cell(row, column) for field, column in columns.items()} for row in part_rows]
        yield records if len(columns) > 1 else [record["text"] for record in records]


def _cell(row: Row, column: int) -> str:
    return "".join(row.cells[column : column + 1])
