"""The other tools of the scoreboard. Each trains on a row's file, and is judged by the task's own metrics."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import answers
import bilingual
import classify
import crfsuite_peer
import search
import senses
import terminology
import transliterate
from measure import data_set, json_lines
from runs import train

import hanlex
from hanlex.core.results import Hits, ranking
from hanlex.data.formats.reading import ReadOptions
from hanlex.data.records.labelled_texts import read_labelled
from hanlex.data.records.pairs import read_pairs
from hanlex.eval.tasks import TASKS
from hanlex.models.analysis.kiwi import kiwi_morphemes
from hanlex.models.analysis.korean_morphemes import NOUNS, PREDICATES

Metrics = Mapping[str, float]


class Problem(NamedTuple):
    model: hanlex.Model  # the recommended one
    train: Path
    test_file: Path
    test: Sequence[Any]
    folder: Path  # for scratch files

    def judged(self, results: Sequence[Any]) -> Metrics:
        return TASKS[self.model.task].judge(self.test, results).metrics

    def chosen(self, outputs: Sequence[str]) -> Metrics:
        return self.judged([ranking("", [(str(output), 1.0)]) for output in outputs])


def _phonetisaurus(problem: Problem) -> Metrics:
    system = transliterate.Phonetisaurus(problem.folder)
    system.train(problem.train.parent)
    return transliterate.score(system, problem.test, problem.folder)


def _crfsuite(problem: Problem) -> Metrics:
    task, sentences, path = problem.model.task, problem.model.read(problem.train), problem.folder / "model"
    is_characters = task == "segment" or all(len(word) == 1 for word in sentences[0].words)
    template = "C" if is_characters else "W" if task == "tag" else "WP"
    crfsuite_peer.train(task, template, sentences, path)
    tags = crfsuite_peer.open_tagger(template, path)(problem.test)
    results = [crfsuite_peer.as_result(task, *pair) for pair in zip(problem.test, tags, strict=True)]
    return dict(list(problem.judged(results).items())[:1])  # it gave no confidences


def _linear_svc(problem: Problem) -> Metrics:
    pipeline = classify.linear_svc(read_labelled(problem.train, ReadOptions()))
    return problem.chosen(pipeline.predict([one.text for one in problem.test]))


def _bm25s(problem: Problem) -> Metrics:
    """A Korean query's content words are replaced by all their translations."""
    texts = [query.text for query in problem.test]
    if problem.model.card.settings["dictionary"]:
        entries = dict(read_pairs(data_set("dict-ko-en") / "pairs.tsv.gz", ReadOptions()))
        words = [
            [form + "다" * (tag in PREDICATES) for _, _, form, tag in kiwi_morphemes(text) if tag in NOUNS | PREDICATES]
            for text in texts
        ]
        texts = [" ".join(one for word in own for one in entries.get(word, ())) for own in words]
    return problem.judged(list(map(Hits, *search.bm25s_search(problem.train)(texts, 1000))))


def _logistic_regression(problem: Problem) -> Metrics:
    return {"accuracy": senses.logistic_regression(problem.train, json_lines(problem.test_file))}


def _eflomal(problem: Problem) -> Metrics:
    """Its forward direction, on the tokens that hanlex cuts."""
    pairs = [*problem.test, *TASKS["align"].read_training(problem.train, ReadOptions())]  # type: ignore[misc]
    tokens = bilingual.write_tokens(problem.model, pairs, problem.folder)
    forward, _ = bilingual.run_eflomal(tokens)[1]
    return problem.judged([{"output": line} for line in forward.splitlines()[: len(problem.test)]])


def _longest_suffix(problem: Problem) -> Metrics:
    return hanlex.load(train("taxonomy/suffix", problem.train, problem.folder / "run")).score(problem.test).metrics


def _nmf(problem: Problem) -> Metrics:
    papers, topics = problem.model.read(problem.train), len(problem.model.table())
    return problem.judged(terminology.nmf(papers, list(problem.test), topics))


PEERS: dict[str, Callable[[Problem], Metrics]] = {
    "Phonetisaurus": _phonetisaurus,
    "CRFsuite": _crfsuite,
    "LinearSVC": _linear_svc,
    "bm25s": _bm25s,
    "bm25s by story": lambda problem: answers.bm25s_by_story("test"),
    "logistic regression": _logistic_regression,
    "word look-up": lambda problem: problem.chosen(senses.looked_up(problem.model.read(problem.train), problem.test)),
    "eflomal": _eflomal,
    "longest suffix": _longest_suffix,
    "NMF": _nmf,
}
