"""The recommended name miner: the unit model, with the channel scores that its config selects."""

from hanlex.models.tasks.mine_names.name_miner import NameMiner


class ChannelMiner(NameMiner):
    """`NameMiner` with the settings of `configs/mine-names/channel.yaml`."""
