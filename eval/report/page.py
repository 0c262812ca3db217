"""The report: scores with intervals, plots, and the worst errors."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hanlex.core.files import whole_file
from hanlex.core.results import Drawing
from hanlex.eval.bootstrap import paired_bootstrap, with_interval
from hanlex.eval.report import cases
from hanlex.eval.report.arcs import has_trees, worst_trees
from hanlex.eval.report.markup import Markup, table, tag
from hanlex.eval.report.plots import Points, confusion_matrix, line_chart
from hanlex.eval.report.trees import draw_tree
from hanlex.eval.scores import Scores
from hanlex.eval.tasks import task_named

_ERRORS, _ROWS = 25, 1000
_OPENING = "<!doctype html>\n<!-- a hanlex report -->\n"
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff }
body { max-width: 64rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .6rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e6e6e6 }
figure { display: inline-block; margin: 0 2rem 1.5rem 0; vertical-align: top; max-width: 100% }
figcaption { font-weight: 600 }
svg { font-size: 12px; max-width: 100% }
mark { background: #fde9c8; margin-right: .3rem; padding: 0 .2rem; display: inline-block }
mark small { margin-left: .25rem; color: #555 }
.wide { overflow-x: auto } .wide svg { max-width: none }
.matrix { font-size: 12px } .matrix td { text-align: right; padding: .15rem .35rem }
.matrix th { vertical-align: bottom; padding: .15rem .35rem }
.matrix th span { writing-mode: vertical-rl }
"""


class Entry(NamedTuple):
    name: str
    method: str
    scores: Scores
    items: Sequence[object]  # what each of the scores' records asked
    curves: Mapping[tuple[str, str], Points]  # of training, by stage and quantity
    drawings: Sequence[Drawing] = ()


def is_report(path: Path) -> bool:
    with path.open(encoding="utf-8", errors="replace") as file:
        return file.read(len(_OPENING)) in (_OPENING, "")


def write_report(path: Path, task: str, test: str, entries: Sequence[Entry]) -> None:
    title = f"{task}: {', '.join(entry.name for entry in entries)}"
    summary = f"{len(entries[0].scores.counts):,} items of {test}. Intervals are 95%, by the paired bootstrap."
    body = [
        tag("h1", title),
        tag("p", summary),
        tag("h2", "Scores"),
        _score_table(entries),
        tag("h2", "Plots"),
        *_plots(entries),
    ]
    for entry in entries:
        body += _details(entry, task, f" of {entry.name}" * (len(entries) > 1))
    _write_page(path, title, body)


def write_table_report(path: Path, title: str, rows: Sequence[Mapping[str, Any]], drawings: Sequence[Drawing]) -> None:
    """Of results that were not scored."""
    shown = table(list(rows[0]) if rows else [], (list(row.values()) for row in rows[:_ROWS]))
    summary = f"{len(rows):,} rows." + f" The first {_ROWS:,} are shown." * (len(rows) > _ROWS)
    _write_page(path, title, [tag("h1", title), *map(draw_tree, drawings), tag("p", summary), shown])


def _write_page(path: Path, title: str, body: Sequence[Markup]) -> None:
    head = Markup(f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{_POLICY}">')
    page = tag(
        "html", tag("head", head, tag("title", title), tag("style", Markup(_STYLE))), tag("body", *body), lang="en"
    )
    with whole_file(path) as scratch:
        scratch.write_text(f"{_OPENING}{page}\n", encoding="utf-8", errors="replace")


def _score_table(entries: Sequence[Entry]) -> Markup:
    header = ["metric", *(f"{entry.name} ({entry.method})" for entry in entries)]
    rows = []
    for metric, comparisons in paired_bootstrap([entry.scores for entry in entries]).items():
        pairs = zip(entries, comparisons, strict=True)
        score_cells = [with_interval(entry.scores.metrics[metric], comparison.interval) for entry, comparison in pairs]
        differences = [
            with_interval(comparison.difference, comparison.difference_interval, signed=True)
            for comparison in comparisons[1:]
        ]
        rows.append([metric, *score_cells, *differences])
    return table([*header, *(f"{entry.name} − {entries[0].name}" for entry in entries[1:])], rows)


def _plots(entries: Sequence[Entry]) -> Iterator[Markup]:
    decisions = {entry.name: cases.decisions_of(entry.scores) for entry in entries}
    reliabilities = {
        name: cases.reliability(model_decisions) for name, model_decisions in decisions.items() if model_decisions
    }
    if any(reliabilities.values()):
        yield line_chart("Reliability", "confidence", "share right", reliabilities, diagonal=True)
    curves = {entry.name: cases.precision_recall(entry.scores, decisions[entry.name]) for entry in entries}
    if any(curves.values()):
        yield line_chart("Precision and recall", "recall", "precision", curves)
    for stage, quantity in dict.fromkeys(key for entry in entries for key in entry.curves):
        series = {entry.name: entry.curves.get((stage, quantity), []) for entry in entries}
        yield line_chart(f"Training: {stage}", "epoch", quantity.replace("_", " "), series)


def _details(entry: Entry, task: str, whose: str) -> Iterator[Markup]:
    yield from map(draw_tree, entry.drawings)
    if counts := cases.confusions(entry.scores):
        yield tag("div", confusion_matrix(f"Confusion matrix{whose}", counts))
    if classes := entry.scores.details.get("classes"):
        rows = (
            [label, *(f"{value:.4f}" if isinstance(value, float) else value for value in class_scores.values())]
            for label, class_scores in classes.items()
        )
        yield from (tag("h2", f"Classes{whose}"), table(["class", *next(iter(classes.values()))], rows))
    yield tag("h2", f"Worst errors{whose}")
    if has_trees(entry.scores):
        yield from list(worst_trees(entry.scores, _ERRORS)) or [tag("p", "None.")]
        return
    worst = cases.worst_errors(entry.scores, entry.items, _ERRORS, task_named(task).expected)
    errors = [[*error[:3], f"{error.score:.2f}"] for error in worst]
    yield (
        table(["input", "expected", "found", next(iter(entry.scores.metrics))], errors) if errors else tag("p", "None.")
    )
