"""`hanlex fit`. The options are LightningCLI's, in `hanlex.train.cli`."""

import logging
import shlex
from collections.abc import Sequence

from hanlex.commands.printing import print_table
from hanlex.train.cli import fit

logger = logging.getLogger(__name__)


def main(args: Sequence[str]) -> None:
    run = fit(args)
    if run.card.dev_scores:
        print_table([(f"dev {name}", f"{value:.4f}") for name, value in run.card.dev_scores.items()])
    folder = shlex.quote(str(run.folder))
    logger.info("Trained %s. Try it with: hanlex predict %s --text TEXT", run.card.name, folder)
