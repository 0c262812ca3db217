"""Every paper's method beside its baseline, the recommended method and a peer, as a table in Markdown.

python benchmarks/scoreboard.py [--jobs 2] [--keep DIR] [--write]    # HANLEX_DATA names the folder of data sets
"""

import argparse
import json
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from measure import percent, use_one_thread
from runs import train
from scoreboard_inputs import Row, located, read_rows, system_of
from scoreboard_peers import PEERS, Problem

import hanlex
from hanlex.data.splits import stable_hash
from hanlex.eval.bootstrap import interval_of, resampled_metrics

PAGE = Path(__file__).parent.parent / "docs" / "scoreboard.md"
_SYSTEMS = "ours", "baseline", "recommended", "transformer"
_HEADER = (
    *("Paper", "Its figure", "Our data and metric", "Ours", "Its baseline", "Gain"),
    *("Recommended", "Transformer", "Peer", "Note"),
)


class Measured(NamedTuple):
    metrics: Mapping[str, float]
    resampled: Mapping[str, Sequence[float]]  # a peer has none
    items: int


Figures = dict[str, Measured]  # by column


def run_folder(system: Mapping[str, Any], folder: Path) -> Path:
    """Systems that train alike share it."""
    return folder / _key(system["config"], system["train"], system["fit"])


def measure(row: Row, folder: Path, again: Sequence[str] = ()) -> Figures:
    """The columns of `again` are trained and scored anew."""
    place = partial(located, folder=folder)

    def model_of(column: str) -> hanlex.Model:
        system = system_of(row, column)
        if not ((run := run_folder(system, folder)) / "model.ckpt").exists():
            flags = [f"--{name}={place(value)}" for name, value in system["fit"].items()]
            train(system["config"], place(system["train"]), run, "--overwrite", *flags)
        return hanlex.load(run, **system["set"])

    def measured(column: str) -> Measured:
        model, queries = model_of("recommended" if column == "peer" else column), row.get("queries")
        records = model.read(place(row["test"]), queries=queries and place(queries))
        if column != "peer":
            scores = model.score(records)
            resampled = dict(zip(scores.metrics, resampled_metrics(scores).T.tolist(), strict=True))
            return Measured(scores.metrics, resampled, len(scores.counts))
        with tempfile.TemporaryDirectory() as scratch:
            problem = Problem(model, Path(place(row["train"])), Path(place(row["test"])), records, Path(scratch))
            return Measured(PEERS[row["peer"]](problem), {}, len(records))

    def path_of(column: str) -> Path:
        what = [row["peer"], row["train"]] if column == "peer" else system_of(row, column)
        return folder / f"{_key(what, row['test'], row.get('queries'))}.json"

    for column in row.keys() & again:
        path_of(column).unlink(missing_ok=True)
        if column != "peer":
            shutil.rmtree(run_folder(system_of(row, column), folder), ignore_errors=True)
    return {
        column: _kept(path_of(column), partial(measured, column)) for column in (*_SYSTEMS, "peer") if column in row
    }


def table_lines(rows: Sequence[Row], measured: Sequence[Figures]) -> Iterator[str]:
    for cells in (_HEADER, ["---"] * len(_HEADER), *map(_cells, rows, measured)):
        yield f"| {' | '.join(cells)} |"


def _cells(row: Row, figures: Figures) -> list[str]:
    def cell(column: str) -> str:
        if column not in figures:
            return ""
        metrics = figures[column].metrics
        values = ", ".join(percent(*(metrics[name] for name in row["metrics"] if name in metrics)))
        if column in ("ours", "recommended"):
            return f"{values} `{system_of(row, column)['config']}`"
        return f"{values} {row['peer'] if column == 'peer' else row[column].get('name', '')}".strip()

    gain = _gain(row, figures["ours"], figures["baseline"]) if "baseline" in figures else ""
    data = "; ".join(filter(None, [row["data"], ", ".join(f"`{name}`" for name in row.get("metrics", ()))]))
    transformer = _benchmarked(row["benchmark"]) if "benchmark" in row else cell("transformer")
    systems = [cell("ours"), cell("baseline"), gain, cell("recommended"), transformer, cell("peer")]
    return [row["paper"], row["reported"], data, *systems, row.get("note", "")]


def _gain(row: Row, ours: Measured, baseline: Measured) -> str:
    if ours.items != baseline.items:
        raise SystemExit(f"{row['paper']}: {ours.items} items cannot be paired with the baseline's {baseline.items}.")
    metric = row["metrics"][0]
    low, high = interval_of(np.subtract(ours.resampled[metric], baseline.resampled[metric]))
    verdict = "holds" if low > 0 else "**a loss**" if high < 0 else "**unclear**"
    gain = ours.metrics[metric] - baseline.metrics[metric]
    return f"{verdict}: {100 * gain:+.1f} [{100 * low:+.1f}, {100 * high:+.1f}] on {ours.items:,} {row['items']}"


def _benchmarked(name: str) -> str:
    lines = (PAGE.parent / "benchmarks" / "encoders.md").read_text(encoding="utf-8")
    cells = lines.partition(f"| {name} |")[2].split("|")
    return f"[{float(cells[1].strip(' *'))}](benchmarks/encoders.md)"


def _key(*parts: object) -> str:
    return f"{stable_hash(json.dumps(parts, sort_keys=True)):040x}"[:12]


def _kept(path: Path, work: Callable[[], Measured]) -> Measured:
    if not path.exists():
        path.write_text(json.dumps(work()))
    return Measured(*json.loads(path.read_text()))


def _measure_all(rows: Sequence[Row], folder: Path, again: Sequence[str]) -> list[Figures]:
    measured = []
    for row in rows:
        start = time.perf_counter()
        measured.append(measure(row, folder, again))
        print(f"{row['paper']}: {time.perf_counter() - start:.0f} s", file=sys.stderr, flush=True)
    return measured


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the papers with one of these in their name (default: all)")
    parser.add_argument("--jobs", type=int, default=2, help="processes, each on one thread (default: 2)")
    parser.add_argument("--keep", type=Path, help="a folder for the models and figures; those in it are not made again")
    parser.add_argument("--again", nargs="+", default=(), choices=[*_SYSTEMS, "peer"], help="columns to make anew")
    parser.add_argument("--write", action="store_true", help="put the table into docs/scoreboard.md")
    given = parser.parse_args()
    if given.words and given.write:
        parser.error("--write takes all the papers")
    rows = [row for row in read_rows() if any(one in row["paper"] for one in given.words or [""])]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(given.jobs, get_context("spawn")) as pool:
        (folder := Path(given.keep or scratch).resolve()).mkdir(parents=True, exist_ok=True)
        # Rows in a run on the same file may share a model, so one process takes them all.
        groups = [list(own) for _, own in groupby(rows, lambda row: row.get("train"))]
        jobs = [pool.submit(_measure_all, own, folder, given.again) for own in groups]
        table = "".join(f"{line}\n" for line in table_lines(rows, [one for job in jobs for one in job.result()]))
    if given.write:
        PAGE.write_text(PAGE.read_text(encoding="utf-8").partition("| Paper |")[0] + table, encoding="utf-8")
    print(table, end="")


if __name__ == "__main__":
    use_one_thread()
    main()
