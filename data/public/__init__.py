"""The public data sets that `hanlex data get` prepares."""
