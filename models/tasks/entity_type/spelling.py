"""Entity types from a name's spelling as well as its context."""

from hanlex.models.tasks.entity_type.entity_typer import EntityTypes


class Spelling(EntityTypes):
    """`EntityTypes` with the settings of `configs/entity-type/spelling.yaml`."""
