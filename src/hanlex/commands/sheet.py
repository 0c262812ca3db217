"""`hanlex predict --out`: the same sheet, with the results in new columns."""

import gzip
import logging
import re
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from tqdm import tqdm

from hanlex.commands.document_output import as_tagged_text
from hanlex.commands.output import spans_as_text
from hanlex.commands.tables import one_cell
from hanlex.commands.workers import Predictor
from hanlex.core.errors import HanlexError
from hanlex.core.files import check_writable, whole_file
from hanlex.data.formats.headers import plain_heading
from hanlex.data.formats.item_columns import ItemColumns, find_item_columns
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.formats.rows import Cell
from hanlex.data.formats.sheets import open_sheet
from hanlex.data.formats.text_sheet import TextSheet
from hanlex.data.records.sheet_items import item_of, sheet_fields
from hanlex.eval.tasks import task_named
from hanlex.model import Model

logger = logging.getLogger(__name__)

REVIEW_BELOW = 0.5

_BATCH_ITEMS = 256
_ITEM_NUMBER = re.compile(r"^item (\d+)")


def check_out(out: Path, overwrite: bool) -> None:
    if str(out) == "-" or (out.exists() and not out.is_file()):
        raise HanlexError(f"{out}: is not a file. Give --out the name of the sheet to write.")
    if out.exists() and not overwrite:
        raise HanlexError(f"{out}: exists. Choose another file, or replace it with --overwrite.")
    check_writable(out.parent)


def write_sheet(model: Predictor, path: str, out: Path, options: ReadOptions, review_below: float | None) -> None:
    task = task_named(model.card.task)
    if task.shape == "table":
        raise HanlexError(
            f"{model.card.task} gives one table for all its input, not a result for each row. "
            "Leave out --out, and send the output to a file with >."
        )
    fields = sheet_fields(model.card.task, task.has_fields)
    sheet = open_sheet(path, out, options, fields.headings)
    chosen = find_item_columns(sheet.tables, fields.wanted, options, is_workbook=not isinstance(sheet, TextSheet))
    _refuse_cut_cells(chosen)
    rows = [row for row in chosen.rows() if any(map(str.strip, row.cells))]
    items = {row.line: item for row in rows if (item := item_of(row, chosen, fields, bool(options.columns)))}
    if not items:
        raise HanlexError(f"{chosen.table.name}: the column to read is empty. Choose another with --columns.")

    results = _predict(model, items, chosen.table.name)
    values = [_values(result, model.card.task, review_below) for result in results]
    names = list(dict.fromkeys(name for row_values in values for name in row_values))
    added: dict[int, Sequence[Cell]] = {
        line: [row_values.get(name) for name in names] for line, row_values in zip(items, values, strict=True)
    }
    if chosen.header:
        names = _free_headings(names, chosen.header.cells)
        header_line = chosen.table.rows[chosen.header.position].line
        added[header_line] = names
        if not chosen.is_named:
            logger.info("%s: taking row %d for a header.", chosen.table.name, header_line)
    else:
        logger.info("%s: found no header. If it has one, give --columns a heading.", chosen.table.name)
    content = sheet.with_columns(chosen.table, added)
    with whole_file(out) as scratch:
        scratch.write_bytes(gzip.compress(content) if out.suffix.lower() == ".gz" else content)

    if empty := [row.line for row in rows if row.line not in items]:
        logger.warning("Rows with nothing to read: %s, the first at row %d.", f"{len(empty):,}", empty[0])
    flagged = sum(bool(row_values["review"]) for row_values in values)
    logger.info(
        "Wrote %s, adding %s. To review: %s of %s rows.", out, ", ".join(names), f"{flagged:,}", f"{len(items):,}"
    )


def _refuse_cut_cells(chosen: ItemColumns) -> None:
    """A comma in a cell without quotes moves the cells after it, so that another would be read."""
    if not (chosen.header and chosen.table.cut_at_punctuation):
        return
    for row in chosen.rows():
        if any(row.cells[len(chosen.header.cells) :]):
            raise HanlexError(
                f"{chosen.table.name}, line {row.line}: has more cells than the header. "
                "Put quotes round a cell that holds the separator."
            )


def _predict(model: Predictor, items: dict[int, Any], table_name: str) -> list[Any]:
    lines, results = list(items), []
    size = len(lines) if task_named(model.card.task).weighs_items_together else _BATCH_ITEMS
    batches = (lines[start : start + size] for start in range(0, len(lines), size))
    jobs = (({line: items[line] for line in batch}, table_name) for batch in batches)
    with tqdm(total=len(lines), unit="row", leave=False, disable=None, delay=1) as progress:
        for part in model.map(_predict_rows, jobs):
            results += part
            progress.update(len(part))
    return results


def _predict_rows(model: Model, items: dict[int, Any], table_name: str) -> list[Any]:
    try:
        return model.predict(list(items.values()))
    except HanlexError as error:
        if not (match := _ITEM_NUMBER.match(str(error))):
            raise
        row = list(items)[int(match[1]) - 1]
        raise HanlexError(f"{table_name}, row {row}{str(error)[match.end() :]}") from None


def _values(result: Any, task: str, review_below: float | None) -> dict[str, Cell]:
    best: dict[str, Any] = next(iter(result.get("candidates", ())), {})
    if "spans" in result:
        output = spans_as_text(result, task).replace("\t", "; ")  # between links
        score = min((part["score"] for part in (*result["spans"], *result.get("links", ()))), default=None)
    elif "sentences" in result:
        output = " ".join(map(as_tagged_text, result["sentences"]))
        scores = [word["score"] for sentence in result["sentences"] for word in sentence["words"]]
        score = (
            round(sum(scores) / len(scores), 6) if scores else None
        )  # the least sure arc would mark nearly every row
    elif "labels" in result:
        output, score = "; ".join(result["labels"]), best.get("score")
    else:
        output, score = result["output"], best.get("score")
    if review_below is None and "review" in result:
        review = bool(result["review"])
    elif score is None:
        review = "spans" not in result  # a text may well have no spans, but an item should get an answer
    else:
        review = score < (REVIEW_BELOW if review_below is None else review_below)
    values: dict[str, Cell] = {
        "output": one_cell(output) if output else None,
        "score": None if score is None else float(score),
        "review": review,
    }
    if "source" in result:
        values["source"] = result["source"]
    if "id" in best:
        values["document"] = one_cell(best["id"])
    if "relevance" in best:
        values["relevance"] = best["relevance"]
    return values


def _free_headings(names: Iterable[str], header: Sequence[str]) -> list[str]:
    """A heading that the sheet has already gets a number."""
    taken = set(map(plain_heading, header))

    def free(name: str) -> str:
        numbered = (f"{name}_{number}" if number > 1 else name for number in count(1))
        return next(heading for heading in numbered if plain_heading(heading) not in taken)

    return [free(name) for name in names]
