"""`hanlex distill`."""

import logging
import time
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import Any

from hanlex.api import load
from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_table
from hanlex.core.errors import HanlexError
from hanlex.data.formats.reading import ReadOptions
from hanlex.eval.tasks import task_named
from hanlex.model import Model
from hanlex.models.checkpoint import FINAL_NAME
from hanlex.teaching import check_teacher, label, raw_text, read_taught
from hanlex.train.cli import fit, method_and_data
from hanlex.train.data_module import Records
from hanlex.train.run_folder import claim

logger = logging.getLogger(__name__)

LABELS_NAME, UNDISTILLED_NAME = "teacher-labels.jsonl", "undistilled"

_TIMED_TEXTS = 200


def main(args: Sequence[str]) -> None:
    parser = command_parser("distill")
    parser.allow_abbrev = False
    parser.epilog = "The options of `hanlex fit` choose the student, its settings and the gold data."
    parser.add_argument("teacher", help=options.MODEL_HELP)
    parser.add_argument("--data.unlabelled", dest="raw", metavar="FILE", required=True, help="the text to be labelled")
    parser.add_argument("--out", type=Path, required=True, help="the student's run folder")
    parser.add_argument("--test", help="the file on which to compare the models (default: that of --data.dev)")
    parser.add_argument("--min-score", type=float, default=0.0, help="leave out texts with a label less sure than this")
    parser.add_argument("--overwrite", action="store_true", help="replace the run that --out holds")
    parser.add_argument("--resume", action="store_true", help="go on with what --out holds")
    options.add_loading(parser)
    given, fit_args = parser.parse_known_args(args)

    name, data = method_and_data(fit_args)
    teacher = options.load_model(given.teacher, given)
    check_teacher(teacher, name)
    if Path(given.teacher).resolve().is_relative_to(given.out.resolve()):
        raise HanlexError(f"{given.out}: holds the teacher. Choose another folder for the student.")
    if data.options.multi_label != (has_several := bool(teacher.card.settings.get("multi_label"))):
        raise HanlexError(f"The student must be like the teacher. Give --model.multi_label {str(has_several).lower()}.")
    task = task_named(teacher.task)
    gold, dev, test = (
        task.read(source, data.options) if source else [] for source in (data.train_source, data.dev_source, given.test)
    )
    reading = ReadOptions(data.options.encoding)
    raw = _new_items(chain.from_iterable(task.read_items(given.raw, reading)), [*gold, *dev, *test])
    if not (sample := list(islice(raw, _TIMED_TEXTS))):
        raise HanlexError(f"{given.raw}: has no text that the gold, dev and test data lack.")
    claim(given.out, name, given, (LABELS_NAME, UNDISTILLED_NAME))

    models = {"teacher": teacher}
    if gold:  # first, since a mistake in the options then shows before the long work
        models["undistilled"] = _trained(given.out / UNDISTILLED_NAME, fit_args, gold, dev, ())
    label(teacher, chain(sample, raw), given.out / LABELS_NAME)
    records = [taught.record for taught in read_taught(given.out / LABELS_NAME) if taught.score >= given.min_score]
    if not records:
        raise HanlexError(
            f"The teacher has no text with a score of {given.min_score}. Lower --min-score, and --resume."
        )
    logger.info("The student learns from %s gold and %s teacher-labelled texts.", f"{len(gold):,}", f"{len(records):,}")
    models["student"] = _trained(given.out, fit_args, gold, dev, records)
    _print_comparison(models, test or dev, sample)


def _new_items(items: Iterator[Any], labelled: Sequence[Any]) -> Iterator[Any]:
    """Without blanks, repeats, and the texts that have gold labels or are to be scored."""
    seen = {hash(""), *(hash("".join(record.text.split())) for record in labelled)}
    for item in items:
        if (key := hash("".join(raw_text(item).split()))) not in seen:
            seen.add(key)
            yield item


def _trained(folder: Path, fit_args: Sequence[str], gold: list[Any], dev: list[Any], added: Sequence[Any]) -> Model:
    if not (folder / FINAL_NAME).exists():
        fit([*fit_args, f"--out={folder}", "--resume"], Records(gold) or None, Records(dev) or None, added=added)
    return load(folder)


def _print_comparison(models: dict[str, Model], test: Sequence[Any], sample: Sequence[Any]) -> None:
    rows = []
    for role, model in models.items():
        main_metric = list(model.score(test).metrics.items())[:1] if test else []
        model.predict(sample[:1])  # loads any analyzer
        started = time.perf_counter()
        model.predict(sample)
        speed = sum(len(raw_text(item)) for item in sample) / (time.perf_counter() - started)
        rows.append([role, model.card.name, *(f"{value:.4f}" for _, value in main_metric), f"{speed:,.0f}"])
    print_table([["model", "method", *(name for name, _ in main_metric), "characters/s"], *rows])
    if not test:
        logger.info("For their scores, give --data.dev or --test.")
