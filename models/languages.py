"""The methods that are bound to a language. All others learn theirs from the training data."""

import logging
from collections.abc import Mapping, Sequence

from hanlex.text.unicode import main_script, script_of

logger = logging.getLogger(__name__)

# By method, or by task.
LANGUAGES = {
    "anaphora": ("English",),
    "ellipsis": ("Korean",),
    "hanja": ("Korean",),
    "new-words": ("Chinese",),
}
_SCRIPTS = {"English": ("LATIN",), "Korean": ("HANGUL",), "Chinese": ("HAN",)}
_SAMPLE_ITEMS, _SAMPLE_CHARACTERS = 100, 200
_LEAST_SHARE = 0.1  # of the letters; names and terms in another script are common


def warn_of_other_language(name: str, items: Sequence[object]) -> None:
    languages = LANGUAGES.get(name) or LANGUAGES.get(name.partition("/")[0])
    if not languages:
        return
    own = {script for language in languages for script in _SCRIPTS[language]} | (
        {"HAN"} if name.startswith("hanja") else set()
    )
    texts = (item.get("text") if isinstance(item, Mapping) else item for item in items[:_SAMPLE_ITEMS])
    sample = "".join(text[:_SAMPLE_CHARACTERS] for text in texts if isinstance(text, str))
    scripts = [script for script in map(script_of, sample) if script]
    if sum(script in own for script in scripts) < _LEAST_SHARE * len(scripts):
        found = (main_script([sample]) or "").title()
        logger.warning("%s handles %s, and this text is in the %s script.", name, " and ".join(languages), found)
