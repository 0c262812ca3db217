"""A bundle's README.md: a model card with the front matter that the Hugging Face Hub reads."""

import json
import shlex

import yaml

from hanlex.eval.tasks import task_named
from hanlex.models.bundle import Provenance
from hanlex.models.card import ModelCard

_ADDRESS = "hf://OWNER/REPO"
_PIPELINES = {
    **dict.fromkeys(("transliterate", "hanja", "translate-term"), "translation"),
    **dict.fromkeys(("segment", "tag", "ner", "entity-type", "chunk", "analyze"), "token-classification"),
    "classify": "text-classification",
    "search": "text-retrieval",
    "answer": "question-answering",
}
_OWN_DATA = (
    "Trained on its author's own files. Before you publish it, say here what they were, and add `license` and "
    "`language` to the front matter. A model holds words and phrases of its training data, and some hold all of it."
)


def bundle_readme(card: ModelCard, provenance: Provenance | None) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in card.versions.items())
    sections = [
        f"---\n{yaml.safe_dump(_front_matter(card, provenance), sort_keys=False)}---",
        f"# {provenance['name'] if provenance else card.name}",
        *([provenance["summary"]] if provenance else []),
        f"A model for the task `{card.task}`, by the method `{card.method}`, made with hanlex {card.hanlex_version}.",
        *([f"It was trained with {versions}, and other versions may give other results."] if versions else []),
        "## Use",
        f"Give the path of this folder, or its address on the hub in place of `{_ADDRESS}`.",
        *_usage(card, provenance),
        "## Scores",
        _scores(card),
        "## Data and licences",
        _credits(provenance) if provenance else _OWN_DATA,
    ]
    return "\n\n".join(sections) + "\n"


def _front_matter(card: ModelCard, provenance: Provenance | None) -> dict[str, object]:
    fields: dict[str, object] = {"library_name": "hanlex", "tags": ["hanlex", card.task, card.method]}
    if card.task in _PIPELINES:
        fields["pipeline_tag"] = _PIPELINES[card.task]
    if provenance:
        # The hub's form for terms that are not those of a single well-known licence.
        fields |= {"language": provenance["languages"], "license": "other", "license_name": "see-data-and-licences"}
    return fields


def _usage(card: ModelCard, provenance: Provenance | None) -> list[str]:
    task = task_named(card.task)
    if provenance:
        arguments = f"--text {shlex.quote(provenance['example'])}"
        items = json.dumps([provenance["example"]], ensure_ascii=False)
    elif task.has_fields or task.shape == "table":
        arguments, items = "FILE", "items"
    else:
        arguments, items = "--text TEXT", "[text]"
    return [
        f"```sh\nhanlex predict {_ADDRESS} {arguments}\n```",
        f'```python\nimport hanlex\n\nmodel = hanlex.load("{_ADDRESS}")\nmodel.predict({items})\n```',
    ]


def _scores(card: ModelCard) -> str:
    if not card.dev_scores:
        return "It was trained without a dev set. `hanlex evaluate` scores it on a test file."
    rows = [f"| {metric} | {value:.4f} |" for metric, value in card.dev_scores.items()]
    heading = "On the dev set of its training, so other text may score lower."
    return "\n".join([heading, "", "| Metric | Dev |", "| --- | --- |", *rows])


def _credits(provenance: Provenance) -> str:
    sources = [f"- **{source['name']}**: {source['credit']}" for source in provenance["sources"]]
    return "\n".join(["The model holds parts of these sources, so their terms apply to it.", "", *sources])
