"""Anaphora, ellipsis and dialogue.

python benchmarks/discourse.py [TABLE...]    # HANLEX_DATA names the folder of data sets
"""

from typing import Any

from measure import data_set, percent
from runs import Runs, Table, print_tables, scores
from simulated_user import Simulation

import hanlex

_SETTINGS: tuple[dict[str, Any], ...] = ({}, {"given_mentions": False}, {"pronouns": False})


def anaphora(fit: Runs) -> Table:
    gum, gap = data_set("coref-gum"), data_set("pronouns-gap")
    train, documents = gum / "train.conllu.gz", gum / f"{fit.split}.conllu.gz"
    snippets = gap / f"{'test' if fit.split == 'test' else 'validation'}.tsv.gz"
    rules, learned = fit("anaphora/rules", train), fit("anaphora/learned", f"{train},{gap / 'development.tsv.gz'}")
    yield [
        "system",
        "GUM: gold mentions",
        "raw text",
        "no pronoun as antecedent",
        "empty it",
        "GAP: two names",
        "raw text",
    ]
    for choice in ("recent", "subject"):
        yield [choice, *(scores(rules, documents, choice=choice, **settings)[1] for settings in _SETTINGS), "", "", ""]
    for name, model in (("rules", rules), ("learned", learned)):
        figures = [scores(model, documents, **settings) for settings in _SETTINGS]
        names = [scores(model, snippets, **settings)[0] for settings in _SETTINGS[:2]]
        yield [name, *(figure[1] for figure in figures), figures[0][3], *names]


def ellipsis(fit: Runs) -> Table:
    folder = data_set("ko-zero-subjects")
    model = hanlex.load(fit("ellipsis", folder / "train.jsonl.gz", treebank=data_set("ko-klue-dp") / "train.conllu.gz"))
    records = model.read(folder / "test.jsonl.gz")
    yield ["combination", "F1", "precision", "recall", "without unlinked: F1", "precision"]
    for combination in ("always", "frames", "classes", "maxent", "classes+frames", "classes+maxent", "all"):
        model.module.adjust({"combination": combination})
        yield [combination, *percent(*model.score(records).metrics.values())]


def intents(fit: Runs) -> Table:
    yield ["set", "ontology, unweighted", "ontology", "linear"]
    for name, suffix in (("dialog-smp2019", "jsonl"), ("dialog-crosswoz", "tsv")):
        train, test = (data_set(name) / f"{split}.{suffix}.gz" for split in ("train", fit.split))
        patterns = fit("dialog/ontology", train, contrast=data_set("zh-hotel-reviews") / "dev.tsv.gz")
        yield [
            name,
            scores(patterns, test, weighted=False)[0],
            scores(patterns, test)[0],
            scores(fit("dialog", train), test)[0],
        ]


def simulated_user(fit: Runs) -> Table:
    simulation = Simulation(data_set("dialog-crosswoz"))
    model = hanlex.load(fit("dialog", fit.written("services.yaml", [simulation.services()])))
    outcomes = list(simulation.outcomes(model, fit.split))
    yield ["dialogues", "success", "turns"]
    successes, turns = (sum(column) / len(outcomes) for column in zip(*outcomes, strict=True))
    yield [len(outcomes), *percent(successes), f"{turns:.1f}"]


if __name__ == "__main__":
    print_tables(__doc__, anaphora, ellipsis, intents, simulated_user)
