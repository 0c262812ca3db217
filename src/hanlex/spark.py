"""Applying a model to a column of a Spark data frame."""

import atexit
import hashlib
import os
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from hanlex.api import load
from hanlex.core.errors import HanlexError
from hanlex.core.extras import import_extra
from hanlex.core.files import PathLike
from hanlex.locating import locate
from hanlex.model import DEFAULT_TOP_K, Model
from hanlex.models import bundle

if TYPE_CHECKING:
    from pyspark.sql import DataFrame

_ITEMS_AT_ONCE = 2048  # results take far more room as Python objects than in Arrow

_shipped: WeakKeyDictionary[Any, set[str]] = WeakKeyDictionary()  # by session


def predict(
    frame: "DataFrame",
    model: Model | PathLike,
    column: str | Sequence[str],
    output: str = "result",
    top_k: int = DEFAULT_TOP_K,
) -> "DataFrame":
    """Add a model's results to a data frame. The executors need hanlex, and are sent the model.

    Args:
        frame: The rows.
        model: A `hanlex.Model`, or anything that `hanlex.load` opens.
        column: The column of texts, of lists of words, or of structs. Several names give items with those fields.
        output: The name of the new column. A second one, with `_error` after that name, says why a row has a null.
        top_k: The most candidates for each row.

    Returns:
        The frame with the two columns. A result is a struct with the fields that `Model.predict` gives.

    Raises:
        HanlexError: If a column is missing or taken, or the model's task has no result for each row.
    """
    purpose = "hanlex.spark needs PySpark"
    functions = import_extra("pyspark.sql.functions", "spark", purpose)
    spark_types = import_extra("pyspark.sql.pandas.types", "spark", purpose)
    import pyarrow as pa

    from hanlex.arrow_results import result_type

    names, reason = [column] if isinstance(column, str) else list(column), f"{output}_error"
    taken = {name.lower() for name in frame.columns}
    if missing := [name for name in names if taken.isdisjoint((name.lower(), name.lower().partition(".")[0]))]:
        raise HanlexError(f"The frame has no column {missing[0]}. It has {', '.join(frame.columns)}.")
    if not taken.isdisjoint((output.lower(), reason.lower())):
        raise HanlexError(f"The frame has a column {output} or {reason} already. Name another with output=.")
    opened = model if isinstance(model, Model) else load(model)
    kind = pa.struct([("result", result_type(opened.card)), ("error", pa.string())])
    opened.predict([], top_k)  # a wrong top_k is no fault of a row
    name = _ship(frame.sparkSession, model, opened)

    def apply(batches: Iterator[pa.Array]) -> Iterator[pa.Array]:
        return _predict_batches(batches, name, top_k)

    # Otherwise a filter on the result would be pushed down, and run the model a second time.
    function = functions.arrow_udf(apply, spark_types.from_arrow_type(kind)).asNondeterministic()
    columns = [frame[_quoted(name) if name.lower() in taken else name] for name in names]
    both = frame.withColumn(output, function(columns[0] if isinstance(column, str) else functions.struct(*columns)))
    return both.withColumns({output: both[_quoted(output)]["result"], reason: both[_quoted(output)]["error"]})


def _quoted(name: str) -> str:
    return f"`{name.replace('`', '``')}`"


@cache
def _scratch() -> Path:
    """Spark reads a shipped file when a task needs it, so it must last as long as this process."""
    folder = tempfile.mkdtemp(prefix="hanlex-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _ship(session: Any, given: Model | PathLike, model: Model) -> str:
    """The name under which the executors find the bundle. Its content decides, so no other model takes its place."""
    with tempfile.TemporaryDirectory() as scratch:
        if isinstance(given, Model) or not bundle.is_bundle(folder := locate(given)):
            model.export(folder := Path(scratch, "bundle"))
        digest, packed = hashlib.sha256(), Path(scratch, "bundle.zip")
        with zipfile.ZipFile(packed, "w") as archive:
            for path in sorted(path for path in folder.rglob("*") if path.is_file()):
                archive.write(path, path.relative_to(folder))
                with path.open("rb") as file:
                    digest.update(hashlib.file_digest(file, "sha256").digest())
        kept = _scratch() / f"hanlex-{digest.hexdigest()[:24]}.zip"
        if not kept.exists():
            shutil.move(packed, kept)
    if kept.name not in (sent := _shipped.setdefault(session, set())):
        if type(session).__module__.startswith("pyspark.sql.connect"):
            session.addArtifacts(os.fspath(kept), file=True)
        else:
            session.sparkContext.addFile(os.fspath(kept))
        sent.add(kept.name)
    return kept.name


@cache
def _executor_model(name: str) -> Model:
    """Once in each Python process, which Spark keeps from task to task."""
    from pyspark import SparkFiles

    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(SparkFiles.get(name)) as archive:
        archive.extractall(folder)
        return load(folder)


def _predict_batches(batches: Iterator[Any], name: str, top_k: int) -> Iterator[Any]:
    from hanlex.arrow_results import predict_column

    model = _executor_model(name)
    for batch in batches:
        for start in range(0, len(batch), _ITEMS_AT_ONCE):
            yield predict_column(model, batch.slice(start, _ITEMS_AT_ONCE).to_pylist(), top_k)
