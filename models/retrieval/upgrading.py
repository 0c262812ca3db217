"""From an index that cannot change to one that can, out of the texts and the settings that it holds."""

from dataclasses import asdict
from typing import Any

from hanlex.data.records.collection import Document
from hanlex.models import registry
from hanlex.models.retrieval.live_searcher import LiveSearcher
from hanlex.text.index_terms import stop_words


def upgraded(name: str, old: Any) -> LiveSearcher:
    """The old one has no fields, and does not know a title from the first line of a text."""
    method_class: Any = registry.method_class(name)
    method = method_class(method_class.Settings(**asdict(old.settings)))
    method.cutter = old.index.cutter
    for part in ("encoder", "reranker") if hasattr(old, "encoder") else ():
        setattr(method, part, getattr(old, part))
    terms, listed = old.index.vocabulary.entries, old.settings.stop_words
    method.state |= {
        "stop_words": [] if listed == "none" else sorted(stop_words(listed)),
        "translations": [
            [source, " ".join(terms[term] for term in translation)]
            for source, translations in old.dictionary.entries.items()
            for translation in translations
        ],
        "tuned": getattr(old, "tuned", {}),
    }
    method.eval().build(map(Document, old.index.ids.entries, old.index.texts.value))
    return method
