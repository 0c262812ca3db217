"""`hanlex proofread`."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, cast

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json, print_table
from hanlex.commands.tables import table_lines
from hanlex.core.errors import HanlexError
from hanlex.core.files import whole_file
from hanlex.core.results import Marking
from hanlex.eval.tasks import task_named
from hanlex.eval.tasks.tag import judged, plan_proofreading

_CONTEXT_WORDS = 4


def main(args: Sequence[str]) -> None:
    parser = command_parser("proofread")
    parser.add_argument("model", help=f"a tagger: {options.MODEL_HELP}")
    parser.add_argument("file", nargs="?", help="the text to tag, as for `predict` (default: that of --dev)")
    parser.add_argument("--dev", required=True, help="correctly tagged text like it, which training has not seen")
    goal = parser.add_mutually_exclusive_group()
    goal.add_argument("--target", type=float, default=0.99, help="the accuracy to reach (default: 0.99)")
    goal.add_argument("--budget", type=float, help="or the share of the words that you can read, such as 0.1")
    parser.add_argument("--out", help="write the words to read here, in their contexts, sorted")
    parser.add_argument("--overwrite", action="store_true", help="replace the file that --out names")
    options.add_json(parser)
    options.add_item_reading(parser)
    options.add_loading(parser)
    given = parser.parse_intermixed_args(args)
    if not (0 <= given.target <= 1 and 0 <= (given.budget or 0) <= 1):
        raise HanlexError("--target and --budget are fractions from 0 to 1, such as 0.99.")
    if given.out and Path(given.out).exists() and not given.overwrite:
        raise HanlexError(f"{given.out}: exists already. Choose another name, or add --overwrite.")
    model = options.load_model(given.model, given)
    if model.task != "tag":
        raise HanlexError(f"{given.model} is for {model.task}. Proofreading is planned for a tag model.")

    dev = model.read(given.dev, given.encoding, None if given.file else given.columns)
    results = cast(list[Marking], model.predict(map(task_named("tag").item, dev)))
    scores, wrong = (list(chain.from_iterable(part)) for part in zip(*map(judged, dev, results), strict=True))
    plan = plan_proofreading(scores, wrong, given.target, given.budget)
    if given.file:
        batches = options.read_items(model.card, given.file, given)
        results = cast(list[Marking], [result for items in batches for result in model.predict(items)])
    rows = [row for _, row in sorted(_in_context(results, plan.threshold), key=lambda pair: pair[0])]
    if given.out:
        with whole_file(Path(given.out)) as scratch:
            scratch.write_text("".join(line + "\n" for line in table_lines(rows)), encoding="utf-8")
    report = {
        "threshold": plan.threshold,
        "dev_accuracy": round(1 - sum(wrong) / len(wrong), 4),
        "dev_share_read": round(plan.share, 4),
        "dev_accuracy_after": round(plan.accuracy, 4),
        "words": sum(len(result["spans"]) for result in results),
        "words_to_read": len(rows),
    }
    if given.json:
        print_json(report)
    else:
        print_table([(name.replace("_", " "), value) for name, value in report.items()])


def _in_context(results: Sequence[Marking], threshold: float) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Each with its key for sorting: the word, what follows it, and what stands before it, nearest first."""
    for number, result in enumerate(results, 1):
        tagged = [f"{span['text']}/{span['label']}" for span in result["spans"]]
        for index, span in enumerate(result["spans"]):
            if span["score"] <= threshold:
                left = tagged[max(index - _CONTEXT_WORDS, 0) : index]
                right = tagged[index + 1 : index + 1 + _CONTEXT_WORDS]
                row = {"left": " ".join(left), "word": span["text"], "tag": span["label"], "right": " ".join(right)}
                yield (
                    (span["text"], right, left[::-1]),
                    row | {"confidence": span["score"], "item": number, "start": span["start"]},
                )
