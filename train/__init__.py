"""Training on Lightning: the stages, the data module, checkpoints and the `fit` command."""
