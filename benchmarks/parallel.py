"""`predict --workers` and Spark: the speed of two processes against one, and memory over a million rows.

python benchmarks/parallel.py [TABLE...]    # HANLEX_DATA names the folder of data sets; Spark needs Java
"""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle, islice
from pathlib import Path
from typing import Any

import psutil
from measure import data_set, run, use_one_thread
from runs import Runs, Table, print_tables

import hanlex

ROWS = 1_000_000


def workers(fit: Runs) -> Table:
    bundle, texts = _bundle_and_texts(fit)
    yield ["rows", "workers", "seconds", "speed", "largest process, MB"]
    for rows in (ROWS // 10, ROWS):
        path = fit.written("texts.txt", islice(cycle(texts), rows))
        command = [sys.executable, "-m", "hanlex", "predict", bundle, path, "--input-format=text", "--format=jsonl"]
        one, two = (run([*command, f"--workers={count}"], threads=1) for count in (1, 2))
        if one.output != two.output:
            raise SystemExit("The outputs differ.")
        for count, done in enumerate((one, two), 1):
            yield [
                f"{rows:,}",
                count,
                f"{done.seconds:.1f}",
                f"{one.seconds / done.seconds:.2f}x",
                round(done.peak_megabytes),
            ]


def spark(fit: Runs) -> Table:
    """Each session has answered a small job first. The results are read in full, and summed."""
    import pyarrow
    import pyarrow.parquet

    bundle, texts = _bundle_and_texts(fit)
    yield ["rows", "workers", "seconds", "speed", "largest worker, MB", "entities"]
    for rows in (ROWS // 10, ROWS):
        (folder := fit.folder / f"rows-{rows}").mkdir()
        for part in "ab":
            table = pyarrow.table({"text": list(islice(cycle(texts), rows // 2))})
            pyarrow.parquet.write_table(table, folder / f"{part}.parquet")
        runs = [_spark_job(count, folder, bundle) for count in (1, 2)]
        for count, (seconds, peak, entities) in enumerate(runs, 1):
            yield [f"{rows:,}", count, f"{seconds:.1f}", f"{runs[0][0] / seconds:.2f}x", round(peak), f"{entities:,}"]


def _bundle_and_texts(fit: Runs) -> tuple[Path, list[str]]:
    folder = data_set("zh-ner-gsdsimp")
    model = hanlex.load(fit("ner", folder / "train.conll.gz"))
    model.export(fit.folder / "bundle")
    return fit.folder / "bundle", [record.text for record in model.read(folder / "test.conll.gz")]


def _spark_job(count: int, folder: Path, bundle: Path) -> tuple[float, float, int]:
    from pyspark.sql import SparkSession, functions

    os.environ["PYSPARK_PYTHON"] = sys.executable
    options: Any = {"spark.ui.enabled": False, "spark.ui.showConsoleProgress": False, "spark.driver.host": "127.0.0.1"}
    with SparkSession.builder.master(f"local[{count}]").config(map=options).getOrCreate() as session:

        def entities(frame: Any) -> int:
            found = hanlex.spark.predict(frame, bundle, "text")
            return found.select(functions.sum(functions.size("result.spans"))).first()[0]

        frame = session.read.parquet(str(folder))
        entities(frame.sample(fraction=0.05, seed=0))
        with _watching_workers() as peaks:
            start = time.perf_counter()
            total = entities(frame)
            return time.perf_counter() - start, max(peaks) / 2**20, total


@contextmanager
def _watching_workers() -> Iterator[list[int]]:
    peaks, is_done = [0], threading.Event()
    processes = [own for own in psutil.Process().children(recursive=True) if "pyspark.daemon" in own.cmdline()]

    def watch() -> None:
        while not is_done.wait(0.5):
            peaks.extend(own.memory_info().rss for own in processes if own.is_running())

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield peaks
    finally:
        is_done.set()


if __name__ == "__main__":
    use_one_thread()
    print_tables(__doc__, workers, spark)
