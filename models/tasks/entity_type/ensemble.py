"""Entity types from a name's context, by Kim, Kang and Choi's ensemble that learns from its own votes."""

from hanlex.models.tasks.entity_type.entity_typer import EntityTypes


class Ensemble(EntityTypes):
    """`EntityTypes` with the settings of `configs/entity-type/ensemble.yaml`."""
