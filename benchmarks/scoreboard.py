"""Every paper's method beside its baseline, the recommended method and a peer, as a table in Markdown.

python benchmarks/scoreboard.py [--jobs 2] [--keep DIR] [--write]    # HANLEX_DATA names the folder of data sets
"""

import argparse
import json
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import yaml
from measure import percent, use_one_thread
from runs import train
from scoreboard_inputs import ROWS, Row, located, system_of
from scoreboard_peers import PEERS, Problem

import hanlex
from hanlex.data.splits import stable_hash

Figures = dict[str, list[float]]  # by column

PAGE = Path(__file__).parent.parent / "docs" / "scoreboard.md"
_HEADER = ("Paper", "Its figure", "Our data and metric", "Ours", "Its baseline", "Gain", "Recommended", "Peer", "Note")
_LEVEL = 0.005  # a smaller difference is none


def run_folder(system: Mapping[str, Any], folder: Path) -> Path:
    """Systems that train alike share it."""
    return folder / _key(system["config"], system["train"], system["fit"])


def measure(row: Row, folder: Path) -> Figures:
    place = partial(located, folder=folder)

    def model_of(column: str) -> hanlex.Model:
        system = system_of(row, column)
        if not ((run := run_folder(system, folder)) / "model.ckpt").exists():
            flags = [f"--{name}={place(value)}" for name, value in system["fit"].items()]
            train(system["config"], place(system["train"]), run, "--overwrite", *flags)
        return hanlex.load(run, **system["set"])

    def metrics_of(column: str) -> Mapping[str, float]:
        model, queries = model_of("recommended" if column == "peer" else column), row.get("queries")
        records = model.read(place(row["test"]), queries=queries and place(queries))
        if column != "peer":
            return model.score(records).metrics
        with tempfile.TemporaryDirectory() as scratch:
            return PEERS[row["peer"]](
                Problem(model, Path(place(row["train"])), Path(place(row["test"])), records, Path(scratch))
            )

    figures = {}
    for column in (one for one in ("ours", "baseline", "recommended", "peer") if one in row):
        what = [row["peer"], row["train"]] if column == "peer" else system_of(row, column)
        metrics = _kept(folder / f"{_key(what, row['test'])}.json", partial(metrics_of, column))
        figures[column] = [metrics[name] for name in row["metrics"] if name in metrics]
    return figures


def table_lines(rows: Sequence[Row], measured: Sequence[Figures]) -> Iterator[str]:
    for cells in (_HEADER, ["---"] * len(_HEADER), *map(_cells, rows, measured)):
        yield f"| {' | '.join(cells)} |"


def _cells(row: Row, figures: Figures) -> list[str]:
    def cell(column: str) -> str:
        if column not in figures:
            return ""
        if column in ("ours", "recommended"):
            name = f"`{system_of(row, column)['config']}`"
        else:
            name = row["peer"] if column == "peer" else row[column]["name"]
        return f"{', '.join(percent(*figures[column]))} {name}"

    gain = figures["ours"][0] - figures["baseline"][0] if "baseline" in figures else None
    verdict = "" if gain is None else "holds" if gain >= _LEVEL else "**none**" if gain > -_LEVEL else "**a loss**"
    data = "; ".join(filter(None, [row["data"], ", ".join(f"`{name}`" for name in row.get("metrics", ()))]))
    systems = [cell("ours"), cell("baseline"), verdict, cell("recommended"), cell("peer")]
    return [row["paper"], row["reported"], data, *systems, row.get("note", "")]


def _key(*parts: object) -> str:
    return f"{stable_hash(json.dumps(parts, sort_keys=True)):040x}"[:12]


def _kept(path: Path, work: Callable[[], Mapping[str, float]]) -> Mapping[str, float]:
    if not path.exists():
        path.write_text(json.dumps(work()))
    return json.loads(path.read_text())


def _measure_all(rows: Sequence[Row], folder: Path) -> list[Figures]:
    measured = []
    for row in rows:
        start = time.perf_counter()
        measured.append(measure(row, folder))
        print(f"{row['paper']}: {measured[-1]} in {time.perf_counter() - start:.0f} s", file=sys.stderr, flush=True)
    return measured


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="only the papers with one of these in their name (default: all)")
    parser.add_argument("--jobs", type=int, default=2, help="processes, each on one thread (default: 2)")
    parser.add_argument("--keep", type=Path, help="a folder for the models and figures; those in it are not made again")
    parser.add_argument("--write", action="store_true", help="put the table into docs/scoreboard.md")
    given = parser.parse_args()
    if given.words and given.write:
        parser.error("--write takes all the papers")
    rows = [row for row in yaml.safe_load(ROWS.read_bytes()) if any(one in row["paper"] for one in given.words or [""])]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(given.jobs, get_context("spawn")) as pool:
        (folder := Path(given.keep or scratch).resolve()).mkdir(parents=True, exist_ok=True)
        # Rows in a run on the same file may share a model, so one process takes them all.
        groups = [list(own) for _, own in groupby(rows, lambda row: row.get("train"))]
        jobs = [pool.submit(_measure_all, own, folder) for own in groups]
        table = "".join(f"{line}\n" for line in table_lines(rows, [one for job in jobs for one in job.result()]))
    if given.write:
        PAGE.write_text(PAGE.read_text(encoding="utf-8").partition("| Paper |")[0] + table, encoding="utf-8")
    print(table, end="")


if __name__ == "__main__":
    use_one_thread()
    main()
