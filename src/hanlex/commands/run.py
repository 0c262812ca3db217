"""`hanlex run`."""

import gc
import tempfile
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.output import FORMATS
from hanlex.commands.predict import write_results
from hanlex.commands.report import check_report, report_table
from hanlex.commands.tables import write_table
from hanlex.commands.workers import OneProcess
from hanlex.core.errors import HanlexError
from hanlex.data.formats.file_lists import listed_files
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.formats.source import STANDARD_INPUT, read_blocks
from hanlex.eval.tasks import TASKS
from hanlex.model import DEFAULT_TOP_K, Model


def main(args: Sequence[str]) -> None:
    able = ", ".join(name for name, task in TASKS.items() if task.needs_no_labels)
    parser = command_parser("run")
    parser.epilog = "The options of `hanlex fit`, such as --model.NAME and --out, may follow the file."
    parser.allow_abbrev = False
    parser.add_argument("config", metavar="TASK[/METHOD]", help=f"or a YAML file. The tasks are: {able}")
    parser.add_argument("file", help=f"the corpus, or {STANDARD_INPUT} for standard input")
    parser.add_argument("--format", choices=FORMATS, default="text", help="(default: text)")
    options.add_encoding(parser)
    options.add_report(parser)
    given, others = parser.parse_known_args(args)
    check_report(given)
    others += ["--overwrite"] * given.overwrite

    from hanlex.train.cli import fit
    from hanlex.train.configs import resolve_configs

    name = resolve_configs([f"--config={given.config}"])[0].partition("/")[0]
    if not TASKS[name].needs_no_labels:
        raise HanlexError(f"{name} learns from labels, so use `hanlex fit` and `hanlex predict`. `run` takes: {able}.")
    with tempfile.TemporaryDirectory() as scratch:
        corpus = Path(given.file)
        if not (corpus.is_file() or corpus.is_dir() or listed_files(corpus)):  # a pipe can be read only once
            corpus = Path(scratch, "input")
            with corpus.open("wb") as copy:
                copy.writelines(read_blocks(given.file))
        flags = [f"--config={given.config}", f"--data.train={corpus}"]
        if given.encoding:
            flags.append(f"--encoding={given.encoding}")
        if not any(other.partition("=")[0] == "--out" for other in others):  # so there is no run to resume
            flags += [f"--out={Path(scratch, 'run')}", "--trainer.enable_checkpointing=false"]
        run = fit([*flags, *others])
        model = Model(run.card, run.method)
        del run
        gc.collect()  # the training data go before the corpus is read again
        task = TASKS[name]
        items = task.read_items(corpus, ReadOptions(given.encoding, model.card.columns))
        if task.shape == "table" or (task.run_shows and given.format != "pharaoh"):
            rows = model.table() if task.run_shows else model.predict(chain.from_iterable(items))
            report_table(given, model, rows)
            write_table(rows, given.format)
        else:
            write_results(OneProcess(model), items, DEFAULT_TOP_K, given.format)
