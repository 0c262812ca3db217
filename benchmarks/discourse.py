"""Anaphora, ellipsis and dialogue.

python benchmarks/discourse.py [TABLE...]    # HANLEX_DATA names the folder of data sets

The ready models en and ko must be built.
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
    both = f"{train},{gap / 'development.tsv.gz'}"
    yield [
        "system",
        "GUM: gold mentions",
        "raw text",
        "no pronoun as antecedent",
        "empty it",
        "GAP: two names",
        "raw text",
    ]
    for analyzer in ("null", "en"):
        rules, learned = fit("anaphora/rules", train, analyzer=analyzer), fit("anaphora", both, analyzer=analyzer)
        systems = [(choice, rules, {"choice": choice}) for choice in ("recent", "subject", "heuristics")]
        for name, run, choice in (*systems, ("learned", learned, {})):
            figures = [scores(run, documents, **choice, **settings) for settings in _SETTINGS]
            has_names = name in ("heuristics", "learned")
            names = [scores(run, snippets, **settings)[0] if has_names else "" for settings in _SETTINGS[:2]]
            yield [f"{name}, analyzer {analyzer}", *(figure[1] for figure in figures), figures[0][3], *names]


def ellipsis(fit: Runs) -> Table:
    folder, treebank = data_set("ko-zero-subjects"), data_set("ko-klue-dp") / "train.conllu.gz"
    papers = ("always", "frames", "classes", "maxent", "classes+frames", "classes+maxent", "all")
    yield ["analyzer", "combination", "F1", "precision", "recall", "without unlinked: F1", "precision"]
    for analyzer in ("kiwi", "ko"):
        model = hanlex.load(fit("ellipsis", folder / "train.jsonl.gz", treebank=treebank, analyzer=analyzer))
        records = model.read(folder / "test.jsonl.gz")
        for combination in (*papers, "likely"):
            model.module.adjust({"combination": combination})
            yield [analyzer, combination, *percent(*model.score(records).metrics.values())]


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
