"""With "meta" as the default device, a tensor made without `device=` fails once it meets the model's."""

from contextlib import ExitStack
from functools import wraps
from unittest import mock

import torch
from helpers import hanlex

from hanlex.train.stage_modules import StageModule


def on_device(device, function):
    @wraps(function)
    def wrapped(*args, **kwargs):
        with torch.device(device):
            return function(*args, **kwargs)

    return wrapped


def fit_with_no_default_device(*args):
    with ExitStack() as stack:
        stack.enter_context(mock.patch.object(StageModule, "log", on_device("cpu", StageModule.log)))
        for module in StageModule.__subclasses__():
            for hook in {"training_step", "validation_step", "on_train_epoch_end"} & set(vars(module)):
                stack.enter_context(mock.patch.object(module, hook, on_device("meta", vars(module)[hook])))
        hanlex(*args)
