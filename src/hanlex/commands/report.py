"""The `--report` of the commands that score, and of those that print a table."""

import csv
import logging
import math
from argparse import Namespace
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hanlex.core.errors import HanlexError
from hanlex.eval.report.page import Entry, is_report, write_report, write_table_report
from hanlex.eval.report.plots import Points
from hanlex.eval.scores import Scores
from hanlex.eval.tasks import task_named
from hanlex.model import Model

logger = logging.getLogger(__name__)


def check_report(given: Namespace) -> None:
    """Before the work of scoring."""
    if given.report and given.report.exists() and not (given.overwrite or is_report(given.report)):
        raise HanlexError(f"{given.report}: exists and is not a report. Choose another file, or add --overwrite.")


def report(given: Namespace, models: Sequence[tuple[str, Model]], scores: Sequence[Scores]) -> None:
    if not given.report:
        return
    task = task_named(models[0][1].task)
    entries = []
    for (path, model), model_scores in zip(models, scores, strict=True):
        items = (
            [next(iter(row.values())) for row in model_scores.results]
            if task.shape == "table"
            else list(map(task.item, model_scores.records))
        )
        entries.append(
            Entry(
                path,
                model.method,
                model_scores,
                items,
                _training_curves(Path(path)),
                model.module.drawings(model_scores.results),
            )
        )
    write_report(given.report, models[0][1].task, given.test, entries)
    logger.info("Wrote the report %s.", given.report)


def report_table(given: Namespace, model: Model, rows: Sequence[Any]) -> None:
    if given.report:
        write_table_report(given.report, model.card.name, rows, model.module.drawings(rows))
        logger.info("Wrote the report %s.", given.report)


def _training_curves(model: Path) -> dict[tuple[str, str], Points]:
    """From a run folder's logs. A resumed stage has several, of which the later has the last word."""
    curves: dict[tuple[str, str], dict[float, float]] = defaultdict(dict)
    logs = (model if model.is_dir() else model.parent).glob("logs/*/version_*/metrics.csv")
    for path in sorted(logs, key=lambda log: log.stat().st_mtime):
        with path.open(encoding="utf-8", errors="replace") as file:
            for row in csv.DictReader(file):
                for name in row.keys() - {"epoch", "step", None}:
                    try:
                        epoch, value = float(row["epoch"]) + 1, float(row[name])
                    except (KeyError, TypeError, ValueError):  # not logged in this row, or cut short
                        continue
                    if math.isfinite(value):
                        curves[path.parent.parent.name, name][epoch] = value
    return {key: sorted(points.items()) for key, points in sorted(curves.items()) if len(points) > 1}
