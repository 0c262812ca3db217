"""`hanlex evaluate`."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json, print_table
from hanlex.commands.report import check_report, report
from hanlex.core.results import Evaluation


def main(args: Sequence[str]) -> None:
    parser = command_parser("evaluate")
    parser.add_argument("model", help=options.MODEL_HELP)
    parser.add_argument("test", help="a file in the format of the training data")
    options.add_json(parser)
    options.add_report(parser)
    options.add_test_reading(parser)
    options.add_loading(parser)
    given = parser.parse_args(args)

    check_report(given)
    model = options.load_model(given.model, given)
    records = model.read(given.test, given.encoding, given.columns, given.queries)
    scores = model.score(records)
    report(given, [(given.model, model)], [scores])
    summary = model.summary(records, scores)
    if given.json:
        print_json(summary)
        return
    metrics = [(name, f"{value:.4f}") for name, value in summary["metrics"].items()]
    print_table([("task", model.task), ("method", model.method), ("items", summary["items"]), *metrics])
    if "classes" in summary:
        print()
        print_table(list(_class_rows(summary)))


def _class_rows(summary: Evaluation) -> Iterator[Sequence[object]]:
    confusion = summary.get("confusion")
    yield "class", "precision", "recall", "f1", "items", *["most often taken for"] * bool(confusion)
    for label, scores in summary["classes"].items():
        row = [label, *(f"{scores[name]:.4f}" for name in ("precision", "recall", "f1")), scores["items"]]
        if confusion:
            wrong = Counter({other: count for other, count in confusion[label].items() if other != label})
            row.append(", ".join(f"{other} ({count})" for other, count in wrong.most_common(3)))
        yield row
