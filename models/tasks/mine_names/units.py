"""Mining names with Lin, Wu and Chang's unit model as they published it."""

from hanlex.models.tasks.mine_names.name_miner import NameMiner


class UnitMiner(NameMiner):
    """`NameMiner` with the settings of `configs/mine-names/units.yaml`."""
