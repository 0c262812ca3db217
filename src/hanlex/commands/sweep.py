"""`hanlex sweep`."""

import argparse
import json
import logging
import random
import shutil
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any, TypedDict

import yaml

from hanlex.cli import command_parser
from hanlex.commands import options
from hanlex.commands.printing import print_json, print_table
from hanlex.core.errors import HanlexError
from hanlex.core.files import whole_file
from hanlex.models.checkpoint import FINAL_NAME, read_checkpoint
from hanlex.train.cli import fit, method_and_data
from hanlex.train.configs import CONFIG_NAME
from hanlex.train.run import LOGS_NAME
from hanlex.train.run_folder import claim

logger = logging.getLogger(__name__)

RESULTS_NAME, TRIALS_NAME = "sweep.json", "trials"


class Trial(TypedDict):
    settings: dict[str, Any]  # by flag
    metrics: dict[str, float]  # on dev, the main one first


def main(args: Sequence[str]) -> None:
    parser = command_parser("sweep")
    parser.allow_abbrev = False
    parser.epilog = "The options of `hanlex fit` choose the method, its other settings and the data."
    meaning = "a flag of fit and its values, such as model.variance=1,10; may be repeated"
    parser.add_argument("--try", dest="tried", metavar="FLAG=A,B", action="append", required=True, help=meaning)
    parser.add_argument("--trials", type=int, help="draw so many of the combinations (default: try all)")
    parser.add_argument("--out", type=Path, required=True, help="the run folder of the best model")
    parser.add_argument("--overwrite", action="store_true", help="replace the run that --out holds")
    parser.add_argument("--resume", action="store_true", help="go on with what --out holds")
    options.add_json(parser)
    given, fit_args = parser.parse_known_args(args)

    combinations = _combinations(given)
    for settings in combinations:  # so that a bad value shows before the long work
        name, data = method_and_data([*fit_args, *_flags(settings)])
    if data.dev_source is None or not data.can_be_read_again():
        raise HanlexError("A sweep scores every trial on the same dev set. Give --data.dev, and files, not pipes.")
    claim(given.out, name, given, (RESULTS_NAME, TRIALS_NAME))
    trials = _finished_trials(given.out, fit_args, combinations)
    for number in range(len(trials), len(combinations)):
        logger.info("Trial %s of %s: %s", number + 1, len(combinations), " ".join(_flags(combinations[number])))
        trials.append(_trial(_trial_folder(given.out, number), fit_args, combinations[number]))
        with whole_file(given.out / RESULTS_NAME) as scratch:
            scratch.write_text(json.dumps({"options": fit_args, "trials": trials}, indent=2), encoding="utf-8")
        for beaten in set(range(number + 1)) - {_best(trials)}:
            (_trial_folder(given.out, beaten) / FINAL_NAME).unlink(missing_ok=True)
    _keep(_trial_folder(given.out, _best(trials)), given.out)
    _print(trials, given.json)


def _combinations(given: argparse.Namespace) -> list[dict[str, Any]]:
    grid = {}
    for text in given.tried:
        flag, _, listed = text.removeprefix("--").partition("=")
        try:
            values = yaml.safe_load(f"[{listed}]")
        except yaml.YAMLError:
            values = []
        if not values or flag in grid or flag in ("config", "out", "data.dev"):
            raise HanlexError(f"--try {text}: name a setting once, with its values, as in --try model.variance=1,10.")
        grid[flag] = values
    combinations = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    if given.trials is None:
        return combinations
    if given.trials < 1:
        raise HanlexError(f"--trials is {given.trials}. Choose 1 or more.")
    return random.Random(0).sample(combinations, len(combinations))[: given.trials]


def _flags(settings: dict[str, Any]) -> list[str]:
    return [f"--{flag}={_written(value)}" for flag, value in settings.items()]


def _written(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _finished_trials(folder: Path, fit_args: list[str], combinations: list[dict[str, Any]]) -> list[Trial]:
    if not (folder / RESULTS_NAME).exists():
        return []
    saved = json.loads((folder / RESULTS_NAME).read_bytes())
    done = [trial["settings"] for trial in saved["trials"]]
    if saved["options"] != fit_args or done != combinations[: len(done)]:
        raise HanlexError(
            f"{folder}: holds a sweep with other options. Give the same, or start again with --overwrite."
        )
    return saved["trials"]


def _trial_folder(folder: Path, number: int) -> Path:
    return folder / TRIALS_NAME / str(number + 1)


def _trial(folder: Path, fit_args: Sequence[str], settings: dict[str, Any]) -> Trial:
    if (folder / FINAL_NAME).exists():  # it was stopped just before its result was written
        metrics = read_checkpoint(folder / FINAL_NAME)["hanlex"]["dev_scores"]
    else:
        metrics = fit([*fit_args, *_flags(settings), f"--out={folder}", "--resume"]).card.dev_scores
    if not metrics:
        raise HanlexError("The dev file cannot be scored, so there is nothing to choose by. Give another.")
    return {"settings": settings, "metrics": metrics}


def _best(trials: Sequence[Trial]) -> int:
    """Of equals, the first."""
    return max(range(len(trials)), key=lambda number: next(iter(trials[number]["metrics"].values())))


def _keep(trial: Path, folder: Path) -> None:
    shutil.rmtree(folder / LOGS_NAME)
    shutil.copytree(trial / LOGS_NAME, folder / LOGS_NAME)
    shutil.copy(trial / CONFIG_NAME, folder / CONFIG_NAME)
    (trial / FINAL_NAME).rename(folder / FINAL_NAME)


def _print(trials: Sequence[Trial], as_json: bool) -> None:
    best = _best(trials)
    if as_json:
        print_json([{**trial, "best": number == best} for number, trial in enumerate(trials)])
        return
    metric = next(iter(trials[best]["metrics"]))
    rows = [
        [*map(_written, trial["settings"].values()), f"{trial['metrics'][metric]:.4f}", "kept" * (number == best)]
        for number, trial in enumerate(trials)
    ]
    print_table([[*trials[best]["settings"], f"dev {metric}", ""], *rows])
