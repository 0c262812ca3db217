"""Writing a bundle, with ONNX graphs where the method has them."""

import logging
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import safetensors.numpy

from hanlex.bundle_readme import bundle_readme
from hanlex.core.errors import HanlexError
from hanlex.models import bundle, registry
from hanlex.models.card import ModelCard
from hanlex.models.method import Method
from hanlex.models.runtime.agreement import check_agreement
from hanlex.models.runtime.runner import Saved, has_graphs, has_runner, open_runner
from hanlex.models.stored_state import StoredState, network_matrices
from hanlex.models.weights_file import TABLES

logger = logging.getLogger(__name__)


def export(
    folder: Path,
    card: ModelCard,
    method: Method,
    overwrite: bool,
    onnx: bool | None,
    provenance: bundle.Provenance | None = None,
    int8: bool = False,
) -> None:
    bundle.check_free(folder, overwrite)
    if int8 and not any(network_matrices(method)):
        raise HanlexError(f"int8 is for the matrices of a neural network, and this {card.name} has none. Leave it out.")
    obstacle = None if onnx is False else _obstacle(card, method)
    if obstacle and onnx:
        raise HanlexError(obstacle)
    if obstacle and has_runner(card.name):
        logger.warning("The bundle will need torch. %s", obstacle)
    state, graphs = StoredState(method, int8), {}
    if onnx is not False and not obstacle:
        if has_graphs(card.name):
            from hanlex.models.runtime.export import write_graphs

            graphs = write_graphs(method, state)
        if (tables := _runner_tables(method)) or not graphs:  # that file also tells that the runner was checked
            graphs[TABLES] = safetensors.numpy.save(tables)
        saved = Saved.of(state.content, state.vocabularies, graphs)
        check_agreement(method, open_runner(card.name, card.settings, saved), int8)
        runner = "The ONNX graph" if has_graphs(card.name) else "Without torch, the bundle"
        logger.info("%s gives the model's results%s.", runner, ", as nearly as int8 allows" * int8)
    readme = bundle_readme(card, provenance)
    blocks = index.blocks() if (index := method.index_file()) else None
    bundle.write_bundle(folder, card, state.content, state.vocabularies, graphs, readme, provenance, blocks)


def _runner_tables(method: Method) -> dict[str, np.ndarray]:
    return {
        f"{path}.{name}".lstrip("."): np.ascontiguousarray(table)
        for path, module in method.named_modules()
        for name, table in getattr(module, "runner_tables", dict)().items()
    }


def _obstacle(card: ModelCard, method: Method) -> str | None:
    inner = [name for module in method.modules() for name in getattr(module, "method_names", ())]
    if lacking := [name for name in (card.name, *inner) if not has_runner(name)]:
        able = ", ".join(filter(has_runner, registry.METHODS))
        return f"{lacking[0]} has no ONNX graph. These run without torch: {able}."
    if not has_graphs(card.name):
        return None
    if any(weights.nbytes >= 2**31 for weights in method.parameters()):
        return "onnxruntime takes no single tensor of 2 GiB from memory, and this model has one."
    needed = ["onnx", "onnxruntime", *["onnxscript"] * bool(card.settings.get("pretrained"))]
    if missing := [name for name in needed if not find_spec(name)]:
        return f"For an ONNX graph, run `pip install {' '.join(missing)}`, or install hanlex's extra named onnx."
    return None
