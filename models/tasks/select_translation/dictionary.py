"""The baseline of translation selection: the listed translation for an argument, or else the default one."""

from hanlex.models.tasks.select_translation.selector import Selection


class DictionarySelection(Selection):
    """`Selection` with the settings of `configs/select-translation/dictionary.yaml`."""
