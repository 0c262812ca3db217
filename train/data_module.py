"""The files of a training run."""

import hashlib
import logging
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from pytorch_lightning import LightningDataModule

from hanlex.core.errors import HanlexError
from hanlex.data.formats.file_lists import as_source, parts_of
from hanlex.data.formats.reading import ReadOptions, Source, source_name
from hanlex.data.formats.source import STANDARD_INPUT
from hanlex.data.formats.streams import Stream
from hanlex.data.splits import set_aside
from hanlex.eval.task import Task

logger = logging.getLogger(__name__)

_LARGEST_OWN_DEV = 2000  # enough to choose on; the rest is worth more as training data


class Records(list[Any]):
    """A task's records that have been read already, so that no option of reading applies again."""


def _of_names(names: str | list[str] | None) -> Source | None:
    return as_source(list(map(Path, names))) if isinstance(names, list) else names


def _streamed(task: Task, source: Source, options: ReadOptions) -> Iterator[list[Any]]:
    """Documents need ids that are distinct over all the files, so their reader takes the list itself."""
    assert task.stream
    for part in [source] if task.retrieves else map(str, parts_of(source)):
        yield from task.stream(part, options)


class TaskData(LightningDataModule):
    def __init__(
        self,
        train: str | list[str] | None = None,
        dev: str | list[str] | None = None,
        encoding: str | None = None,
        columns: str | None = None,
        dev_fraction: float = 0.1,
        unlabelled: str | list[str] | None = None,
        queries: str | None = None,
    ) -> None:
        """The files of a training run.

        Args:
            train: The training file. Name several with commas between them, or as a pattern such as "part-*.tsv".
            dev: The file on which training stops early and weights are chosen.
            encoding: The files' encoding, where it cannot be told from their content.
            columns: The columns to read, by name or number from 1, such as "korean,english" or "2,1".
            dev_fraction: The share of the training file to set aside, when a method needs dev and has none.
            unlabelled: Text without labels, for the methods that learn from it too.
            queries: For search: the texts of the queries that the dev judgements name.
        """
        super().__init__()
        if not 0 < dev_fraction < 1:
            raise HanlexError(f"--data.dev_fraction is {dev_fraction}. Choose a value between 0 and 1.")
        self.train_source: Source | None = _of_names(train)
        self.dev_source: Source | None = _of_names(dev)
        self.unlabelled_source: Source | None = _of_names(unlabelled)
        self.options = ReadOptions(encoding, columns, queries=queries)
        self.dev_fraction = dev_fraction
        self.train: Any = []  # a list, or a `Stream`
        self.dev: list[Any] = []
        self.unlabelled: list[Any] = []

    def read(self, task: Task, needs_dev: bool, streams: bool = False, added: Sequence[Any] = ()) -> None:
        """`added` are a teacher's records. A dev set is taken from them only if there are no others."""
        if self.train_source is None and not added:
            raise HanlexError("No training data. Name the file with --data.train.")
        files = parts_of(self.train_source) if isinstance(self.train_source, str | os.PathLike) else []
        is_file = bool(files) and all(Path(path).is_file() or Path(path).is_dir() for path in files)
        if self.train_source is None:
            self.train, added = list(added), ()
        elif isinstance(self.train_source, Records):
            self.train = list(self.train_source)
        elif streams and task.stream and is_file and not added:  # a pipe can be read only once
            self.train = Stream(partial(_streamed, task, self.train_source, self.options))
        else:
            self.train = (task.read_training or task.read)(self.train_source, self.options)
        if self.unlabelled_source is not None and task.read_unlabelled:
            self.unlabelled = task.read_unlabelled(self.unlabelled_source, ReadOptions(self.options.encoding))
        elif isinstance(self.unlabelled_source, str | os.PathLike):
            options = ReadOptions(self.options.encoding)
            batches = (batch for part in parts_of(self.unlabelled_source) for batch in task.read_items(part, options))
            self.unlabelled = list(chain.from_iterable(batches))
        elif self.unlabelled_source is not None:
            self.unlabelled = list(self.unlabelled_source)
        if isinstance(self.dev_source, Records):
            self.dev = list(self.dev_source)
        elif self.dev_source is not None:
            # Columns that name the fields of documents say nothing of a file of judgements.
            self.dev = task.read(
                self.dev_source, replace(self.options, columns=None) if task.read_training else self.options
            )
        elif needs_dev:
            if len(self.train) < 2:
                raise HanlexError(
                    f"{source_name(self.train_source or added)}: one record is too few to set any aside for dev. "
                    "Add more, or give --data.dev."
                )
            count = max(1, min(int(self.dev_fraction * len(self.train)), _LARGEST_OWN_DEV))
            self.train, self.dev = set_aside(self.train, count, lambda record: str(task.item(record)).lower())
            logger.info("Set aside %s records as dev, leaving %s to train on.", f"{count:,}", f"{len(self.train):,}")
        if not isinstance(self.train, Stream):
            records = [*self.train, *added] if added else self.train
            self.train = Stream(lambda: iter([records])) if streams else records

    def can_be_read_again(self) -> bool:
        paths = (
            Path(str(source))
            for source in (self.train_source, self.dev_source, self.unlabelled_source)
            if source is not None
        )
        return all(
            path.is_file() or path.is_dir() or not (path.exists() or str(path) == STANDARD_INPUT) for path in paths
        )

    def fingerprint(self) -> str:
        """Tells whether a resumed run has the records that it started with."""
        digest = hashlib.sha256()
        for record in chain(self.train, [None], self.dev, [None], self.unlabelled):
            digest.update(ascii(record).encode())
        return digest.hexdigest()
