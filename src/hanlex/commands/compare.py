"""`hanlex compare`."""

from collections.abc import Sequence
from typing import Any

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json, print_table
from hanlex.commands.report import check_report, report
from hanlex.core.errors import HanlexError
from hanlex.eval.bootstrap import paired_bootstrap, with_interval
from hanlex.eval.scores import Scores
from hanlex.model import Model


def main(args: Sequence[str]) -> None:
    parser = command_parser("compare")
    parser.add_argument("baseline", metavar="model", help=f"{options.MODEL_HELP}; differences are from this one")
    parser.add_argument("others", metavar="model", nargs="+", help="more models of the same task")
    parser.add_argument("--test", required=True, help="a file in the format of the training data")
    options.add_json(parser)
    options.add_report(parser)
    options.add_test_reading(parser)
    options.add_loading(parser)
    given = parser.parse_intermixed_args(args)

    check_report(given)
    models = [(path, options.load_model(path, given)) for path in (given.baseline, *given.others)]
    comparison, scores = compare(models, models[0][1].read(given.test, given.encoding, given.columns, given.queries))
    report(given, models, scores)
    if given.json:
        print_json(comparison)
    else:
        print_comparison(comparison)


def compare(models: Sequence[tuple[str, Model]], records: Sequence[Any]) -> tuple[dict[str, Any], list[Scores]]:
    first_name, first = models[0]
    for name, model in models:
        if model.task != first.task:
            raise HanlexError(
                f"{name} is for {model.task}, but {first_name} is for {first.task}. Compare models of one task."
            )
    scores = [model.score(records) for _, model in models]
    if len({len(score.counts) for score in scores}) > 1:
        raise HanlexError("The models judge different items, so their scores do not pair up. Give them equal settings.")
    by_main_metric = next(iter(paired_bootstrap(scores).values()))
    rows = [
        {"model": name, "method": model.method, "metrics": score.metrics, **comparison._asdict()}
        for (name, model), score, comparison in zip(models, scores, by_main_metric, strict=True)
    ]
    return {"task": first.task, "items": len(records), "models": rows}, scores


def print_comparison(comparison: dict[str, Any]) -> None:
    main_metric, *others = comparison["models"][0]["metrics"]
    table = [["model", "method", f"{main_metric} [95%]", "difference [95%]", *others]]
    for number, row in enumerate(comparison["models"]):
        score = with_interval(row["metrics"][main_metric], row["interval"])
        difference = with_interval(row["difference"], row["difference_interval"], signed=True)
        rest = [f"{row['metrics'][name]:.4f}" for name in others]
        table.append([row["model"], row["method"], score, difference if number else "", *rest])
    print_table(table)
    print(f"{comparison['items']:,} items. A difference whose interval holds 0 may be chance.")
